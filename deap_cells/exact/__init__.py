"""The integer programme and lower bounds."""
