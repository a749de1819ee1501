"""What is proved without a search: lower bounds, and causes of infeasibility."""
