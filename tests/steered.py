import aldag_widgets as aw


def steered(data, **options):
    """An exploration with every kind of move and setting."""
    a, b, c, d = data.columns
    levels = {name: list(data[name].cat.categories) for name in data}
    exploration = aw.Exploration(aw.StagedTree.saturated(data), **options)
    exploration.pin("start")
    exploration.step()
    exploration.step(aw.Move.independence(d, b, {a: levels[a][3]}))
    exploration.forbid(exploration.candidates(variable=d)[0])
    exploration.step(aw.Move.join(c, {a: levels[a][0], b: levels[b][1]}, {a: levels[a][3], b: levels[b][1]}))
    exploration.step(aw.Move.split(d, {a: levels[a][3], b: levels[b][0], c: levels[c][0]}))
    exploration.step(
        aw.Move.transfer(c, {a: levels[a][1], b: levels[b][0]}, {a: levels[a][2], b: levels[b][0]})
    )
    exploration.step(aw.Move.restage(aw.learn(data, method="best").staging(c)))
    exploration.focus(d)
    exploration.run()
    exploration.undo()
    exploration.pin("other order", aw.learn(data, [d, c, b, a]))
    exploration.select_edge(c, d)
    exploration.select_column({a: levels[a][2], b: levels[b][0]})
    exploration.suppose({a: levels[a][0]}, do={b: levels[b][1]})
    return exploration


def regrown(data):
    """An exploration with the moves and settings that growing brought."""
    exploration = aw.Exploration(
        aw.StagedTree.independent_model(data), method="grow", caution=0.8, max_parents=3
    )
    exploration.step()
    exploration.forbid(exploration.candidates()[0])
    exploration.step()
    exploration.repair()
    exploration.adopt(exploration.pin("paper", aw.learn(data)))
    exploration.undo()
    exploration.bootstrap(3)
    return exploration
