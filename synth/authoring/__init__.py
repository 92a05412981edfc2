"""The tools of rule and part authors."""
