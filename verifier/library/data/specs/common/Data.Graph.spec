module spec Data.Graph where

behaviour buildG, dfs, dff, reachable, path, components, scc, bcc, topSort, reverseTopSort : partial
behaviour transposeG, indegree, graphFromEdges, graphFromEdges' : partial
