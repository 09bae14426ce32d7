"""The formats that describe a graph: JSON, GraphML, GML, DOT, GEXF and Pajek."""
