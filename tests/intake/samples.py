from openpyxl import Workbook

HEADER = "id,product,rated_load,width"
ROW = "007,elevator_car,630,1100"
YAML = "id: 007\nproduct: elevator_car\nrated_load: 630\nwidth: 1100\n"
JSON = '{"id": "007", "product": "elevator_car", "rated_load": 630, "width": 1100}'
GIVEN = {"id": "007", "product": "elevator_car", "rated_load": 630, "width": 1100}
CLEAN = GIVEN | {"door_type": "centre", "mirror": False}


def orders(entries):
    return [entry.order and entry.order.as_dict() for entry in entries]


def refusal(entry):
    """The one message of an entry that has no order."""
    assert entry.order is None
    (finding,) = entry.findings
    assert finding.code == "invalid-input"
    assert finding.is_error
    return finding.message


def book(*rows):
    workbook = Workbook()
    for row in rows:
        workbook.active.append(list(row))
    return workbook
