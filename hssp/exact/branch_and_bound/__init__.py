"""The branch-and-bound of Gomes, Guerreiro, Kuhn and Paquete (2018), for any d.

A node has chosen points S and undecided points P. It branches on the point of P that adds most to
S, and is pruned by any of three bounds on contributions.
"""
