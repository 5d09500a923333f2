"""Options as they are typed on the command line."""

from networks.arguments import Spelling


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


class FlagSpelling(Spelling):
    def name(self, argument_name: str) -> str:
        return flag(argument_name)

    def mention(self, argument_name: str, value: object) -> str:
        if value is None or value is True:
            return flag(argument_name)
        return f"{flag(argument_name)} {value}"
