"""From a method's solution to a verified plan, in the user's names."""
