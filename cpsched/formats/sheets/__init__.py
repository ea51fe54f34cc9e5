"""Tables that people keep in spreadsheets: orders, places, road matrices, schedules and driver sheets."""
