"""Write layers in each format that is read. Each returns what to pass to the reader."""

import csv
import gzip
import io

import networkx as nx
import pandas as pd


def rows_of(layers):
    return [(name, u, v) for name, graph in layers.items() for u, v in graph.edges]


def nodes_of(layers):
    return list(next(iter(layers.values())))


def save(path, rows, **dialect):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, **{"quoting": csv.QUOTE_NONNUMERIC} | dialect).writerows(rows)
    return path


def save_text(path, lines):
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def table(layers, folder):
    rows = [(u, v, name) for name, u, v in rows_of(layers)]
    return save(folder / "net.csv", [("from_bus", "to_bus", "layer"), *rows])


def packed(layers, folder):
    (folder / "net.csv.gz").write_bytes(gzip.compress(table(layers, folder).read_bytes(), mtime=0))
    return folder / "net.csv.gz"


def open_file(layers, folder):
    return io.StringIO(table(layers, folder).read_text(encoding="utf-8"))


def data_frame(layers, folder):
    return pd.DataFrame(rows_of(layers), columns=["layer", "source", "target"])


def extended(layers, folder):
    rows = [(u, name, v, name, 1) for name, u, v in rows_of(layers)]
    first, second, *_ = layers
    copies = [(node, first, node, second, 1) for node in nodes_of(layers)]
    return save(folder / "net.edges", rows + copies, delimiter=" ")


def configuration(layers, folder):
    for i, graph in enumerate(layers.values()):
        save(folder / f"{i}.edges", [("source", "target"), *graph.edges], delimiter=" ")
    lines = [f"data/town/{i}.edges;{name};" for i, name in enumerate(layers)]
    return save_text(folder / "net.txt", lines)


def general_configuration(layers, folder):
    numbered = dict(enumerate(layers.values(), 1))
    extended(numbered, folder)
    save(folder / "levels.txt", [("layerID", "layerLabel"), *enumerate(layers, 1)], delimiter=" ")
    return save_text(folder / "net.txt", ["net.edges;levels.txt"])


def multinet(layers, folder, kind="multiplex"):
    rows = [
        (u, v, name) if kind == "multiplex" else (u, name, v, name)
        for name, u, v in rows_of(layers)
    ]
    actors = save(folder / "actors", [[node] for node in nodes_of(layers)]).read_text("utf-8")
    edges = save(folder / "edges", rows).read_text("utf-8")
    return save_text(
        folder / "net.mpx", ["-- a town", f"#TYPE {kind}", "#ACTORS", actors, "#EDGES", edges]
    )


def multinet_multilayer(layers, folder):
    return multinet(layers, folder, "multilayer")


def vertices(layers):
    number = {node: i for i, node in enumerate(nodes_of(layers), 1)}
    labels = [str(node).replace('"', '\\"') for node in number]
    return number, [f"*Vertices {len(number)}", *(f'{i} "{s}"' for i, s in enumerate(labels, 1))]


def pajek_relations(layers, folder):
    number, lines = vertices(layers)
    for i, (name, graph) in enumerate(layers.items(), 1):
        lines.append(f'*{["Arcs", "Edgeslist", "Matrix"][i % 3]} :{i} "{name}"')
        lines += [
            [f"{number[u]} {number[v]} 2.5" for u, v in graph.edges],
            [" ".join(str(number[v]) for v in [u, *graph[u]]) for u in graph],
            [" ".join(str(int(v in graph[u])) for v in number) for u in number],
        ][i % 3]
    return save_text(folder / "net.net", lines)


def pajek_project(layers, folder):
    number, head = vertices(layers)
    lines = ["% a town"]
    for name, graph in layers.items():
        lines += [f"*Network {name}", *head, "*Edges"]
        lines += [f"{number[u]} {number[v]}" for u, v in graph.edges]
        lines += ["*Partition districts", head[0], *["1"] * len(number)]
    return save_text(folder / "net.paj", lines)


def infomap(layers, folder):
    number, lines = vertices(layers)
    place = {name: i for i, name in enumerate(layers, 1)}
    links = [f"{place[n]} {number[u]} {place[n]} {number[v]} 1" for n, u, v in rows_of(layers)]
    return save_text(
        folder / "net.net", [*lines, "*Multilayer", "# layer node layer node", *links, "1 1 2 1 1"]
    )


def as_multigraph(layers):
    graph = nx.MultiGraph()
    graph.add_nodes_from(nodes_of(layers))
    graph.add_edges_from((u, v, {"layer": name}) for name, u, v in rows_of(layers))
    return graph


def graphml(layers, folder):
    nx.write_graphml(as_multigraph(layers), folder / "net.graphml")
    return folder / "net.graphml"


def gml(layers, folder):
    nx.write_gml(as_multigraph(layers), folder / "net.gml", stringizer=None)
    return folder / "net.gml"


def workbook(layers, folder):
    with pd.ExcelWriter(folder / "net.xlsx") as book:
        for name, graph in layers.items():
            nx.to_pandas_edgelist(graph).to_excel(book, sheet_name=name, index=False)
    return folder / "net.xlsx"


MULTIPLEX = [
    table, packed, open_file, data_frame, extended, configuration, general_configuration, multinet,
    multinet_multilayer, pajek_relations, pajek_project, infomap, graphml, gml, workbook,
]  # fmt: skip


def labelled_matrix(graph, path):
    nx.to_pandas_adjacency(graph).to_csv(path, quoting=csv.QUOTE_NONNUMERIC)
    return path


def matrix_with_no_corner(graph, path):
    rows = [[u, *(int(v in graph[u]) for v in graph)] for u in graph]
    return save(path, [list(graph), *rows], delimiter=" ")


def matrix_frame(graph, path):
    return nx.to_pandas_adjacency(graph)


def pajek(graph, path):
    number, lines = vertices({"": graph})
    return save_text(
        path, [*lines, "*Edges", *(f"{number[u]} {number[v]}" for u, v in graph.edges)]
    )


def sheet(graph, path):
    nx.to_pandas_edgelist(graph, "bus0", "bus1").to_excel(path.with_suffix(".xlsx"))
    return path.with_suffix(".xlsx")


ONE_LAYER = [labelled_matrix, matrix_with_no_corner, matrix_frame, pajek, sheet]


TOWN = {
    "nodes": """network,node,source,value,x,y,name
power,1,1,0,0,0,Plant
power,2,0,10.5,1,0,Mill
power,3,0,20,2,0.5,
water,1,1,0,0,1,Pump
water,tap,0,40,1,1,
""",
    "links": """network,from,to,km
power,1,2,3
power,2,1,4
power,2,3,5
water,1,tap,6
""",
    "needs": """network,node,supplier_network,supplier
water,1,power,2
water,1,power,3
""",
}
