"""Each row's nearest rows in the other table, and their exact scores."""
