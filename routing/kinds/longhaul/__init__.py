"""Pickup and delivery across regions, with timetabled long hauls between them."""
