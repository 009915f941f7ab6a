"""The default search: a pack of annealing wolves led by its three best."""
