"""What each word length costs in dB and in logic, and the search for the cheapest set."""
