"""The integer programme, and solving it on HiGHS."""
