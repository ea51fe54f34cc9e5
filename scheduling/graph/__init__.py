"""A schedule as a precedence graph in whole ticks, and the timetable that follows from it."""
