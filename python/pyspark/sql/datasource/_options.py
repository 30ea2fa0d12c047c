"""A data source's options."""

from collections import UserDict


class CaseInsensitiveDict(UserDict[str, str]):
    """A dictionary that keeps its keys in lower case, and finds them in any."""

    def __setitem__(self, key: str, value: str) -> None:
        self.data[key.lower()] = value

    def __getitem__(self, key: str) -> str:
        return self.data[key.lower()]

    def __delitem__(self, key: str) -> None:
        del self.data[key.lower()]

    def __contains__(self, key: object) -> bool:
        return isinstance(key, str) and key.lower() in self.data
