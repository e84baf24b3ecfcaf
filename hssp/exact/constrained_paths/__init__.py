"""Two objectives under limits: the best path through a layered graph, by branch-and-price."""
