from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=30)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """One process makes the shared build at once, so that the other never waits for it."""
    items.sort(key=lambda item: "built" not in getattr(item, "fixturenames", ()))
