from .data.prepare import read_table
from .model.tree import StagedTree
from .search.learning import learn, learn_dag
from .search.stepping import Search
from .search.bootstrap import bootstrap
