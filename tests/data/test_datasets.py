import aldag_widgets as aw


def test_bundled_data():
    shapes = [getattr(aw.datasets, name)().shape for name in aw.datasets.__all__]
    assert shapes == [(8802, 6), (4406, 15), (2201, 4)]
