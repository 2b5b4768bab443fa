# SPDX-License-Identifier: BSD-3-Clause

"""The fields of JSON answers and their types, without the values, to compare two versions by."""

from collections import defaultdict


class Shapes:
    """The types seen so far at each path, such as ("show routes", "[]", "hops")."""

    def __init__(self):
        self.types = defaultdict(set)

    def add(self, value, *path):
        """A null or an empty list leaves a path that is known, but has no type yet."""
        types = self.types[path]
        if value is not None:
            types.add(type(value).__name__)
        if isinstance(value, dict):
            for name, field in value.items():
                self.add(field, *path, name)
        elif isinstance(value, list):
            for item in value or [None]:
                self.add(item, *path, "[]")

    def under(self, root):
        return {path: types for path, types in self.types.items() if root in (None, path[0])}

    def unfilled(self, root=None):
        """The fields that were only ever null or empty, of which a comparison would say nothing."""
        return [f"{' > '.join(path)} was never filled"
                for path, types in self.under(root).items() if not types]

    def departures_from(self, old, root=None):
        """What `old` has and this lacks or has with another type. Further fields are welcome."""
        found = []
        for path, types in old.under(root).items():
            now = self.types.get(path)
            if now is None or types and now != types:
                found.append(f"{' > '.join(path)} was {_words(types)} and is {_words(now)}")
        return found


def _words(types):
    return "gone" if types is None else " or ".join(sorted(types)) or "null or empty"
