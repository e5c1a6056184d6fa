# Two layers that share both columns.
2 2 3
0 1
2 0
