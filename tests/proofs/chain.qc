# Two layers that share one column.
3 2 2
0 1 -1
-1 0 0
