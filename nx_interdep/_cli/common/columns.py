"""The flag ``--columns``."""


def named_roles(settings: list[str]) -> dict[str, list[str]] | None:
    """Return the names given to each role, unless a setting is not ROLE=NAME or ROLE=."""
    roles: dict[str, list[str]] = {}
    for role, equals, name in (setting.partition("=") for setting in settings):
        if not equals:
            return None
        roles.setdefault(role, []).extend([name] if name else [])
    return roles
