import grimp


def test_the_app_has_no_import_cycle_even_for_type_checking():
    """import-linter is told to pass over those imports, for the sake of the lazy public API."""
    graph = grimp.build_graph("millplan_tui", cache_dir=None)
    packages = [name for name in graph.modules if graph.find_children(name)]
    assert len(packages) > 5
    assert [each for name in packages for each in graph.nominate_cycle_breakers(name)] == []
