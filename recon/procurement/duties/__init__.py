"""Notices, reports and other duties that a rider allows so many days for."""
