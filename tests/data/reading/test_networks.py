import pytest

import aldag_widgets as aw


def test_starting_dags(titanic, tmp_path):
    import networkx as nx

    arcs = [("Class", "Survived"), ("Gender", "Survived")]
    expected = aw.StagedTree.from_dag(arcs, titanic)
    bif = tmp_path / "net.bif"
    bif.write_text(
        "// probability ( Age | Class )\n"
        + "".join(f'variable "{name}" {{ type discrete [ 2 ] {{ a, b }}; }}\n' for name in titanic)
        + 'probability ( "Survived" "Class" "Gender" ) { table 1 0; }'
    )
    for source in (nx.DiGraph(arcs), "[Class][Gender][Survived|Class:Gender][Age]", bif, str(bif)):
        assert aw.StagedTree.from_dag(source, titanic) == expected
        assert aw.learn(titanic, start=source).origin.start == "given dag"
    with pytest.raises(aw.AldagError, match="not a model string"):
        aw.learn(titanic, start="[Class][Age|")
    with pytest.raises(aw.AldagError, match="undirected"):
        aw.learn(titanic, start=nx.Graph(arcs))
