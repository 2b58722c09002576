"""What a row of the table charge_inputs can give."""

PROJECTED_COST = "projected_cost"
RATE = "rate"
FORECAST = "forecast_quantity"
ACTUAL = "actual_quantity"
BILLED = "billed_quantity"
LIMIT = "limit"
MONTHS = "months"
