"""import-linter orders the packages; this keeps the modules inside them in order too."""

import grimp
import networkx as nx


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("shoptwin", cache_dir=None)
    imports = nx.DiGraph(
        (module, imported)
        for module in graph.modules
        for imported in graph.find_modules_directly_imported_by(module)
    )
    assert "shoptwin.formats.tables.shops.read" in imports
    assert [group for group in nx.strongly_connected_components(imports) if len(group) > 1] == []
