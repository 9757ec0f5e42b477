import pytest

import aldag_widgets as aw


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that would be skipped")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
        report.longrepr = f"Skipped, which --no-skips forbids: {report.longrepr[2]}"
    return report


@pytest.fixture
def titanic():
    return aw.datasets.titanic()


@pytest.fixture
def saturated(titanic):
    return aw.StagedTree.saturated(titanic)


@pytest.fixture
def learned(titanic):
    return aw.learn(titanic)
