# One layer.
2 1 2
0 1
