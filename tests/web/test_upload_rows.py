import pytest

from synth.web.pages.upload import row_label


@pytest.mark.parametrize(("place", "label"), [("week:3", "3"), ("week[Monday]:12", "12 of Monday"), ("week", "")])
def test_a_row_is_labelled_without_its_file(place, label):
    assert row_label(place, "week") == label
