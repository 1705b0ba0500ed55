"""The arguments that name a family."""

from argparse import Namespace
from typing import Any

from enumerate.cli.command import Argument, number, switch
from enumerate.families.family import Family, class_of
from enumerate.families.registry import FAMILIES, SETTINGS, SWITCHES, Setting, Variant

_SECTION = "options of families"


def _help(option: str, phrase: str) -> str:
    """Return the help of an option, which says what it does and which families take it."""
    sentence = f"{phrase[0].upper()}{phrase[1:]}."
    owners = [name for name, entry in FAMILIES.items() if option in entry.options]
    return f"{sentence} For: {', '.join(owners)}." if owners else sentence


def _setting(name: str, setting: Setting) -> Argument:
    """Declare an option of families that has a value."""
    help = _help(name, setting.help)
    if setting.is_number:
        return number(f"--{name}", help, setting.metavar, least=1, section=_SECTION)
    return Argument(f"--{name}", help, _SECTION, metavar=setting.metavar)


FAMILY_OPTIONS = (
    *(switch(f"--{name}", _help(name, option.help), _SECTION) for name, option in SWITCHES.items()),
    *(_setting(name, setting) for name, setting in SETTINGS.items()),
    Argument(
        "--rules-file", "Read the rules of a grammar from this file.", _SECTION, metavar="FILE"
    ),
)
FAMILY = (Argument("family", f"One of: {', '.join(FAMILIES)}.", metavar="FAMILY"), *FAMILY_OPTIONS)
SIZED_FAMILY = (*FAMILY, number("n", "The number of leaves.", "N", least=1))


def variant_of(name: str, args: Namespace) -> Variant:
    """Return the family called `name` with the options in `args`, still without a size."""
    if args.rules_file is not None:
        from enumerate.formats.decoding import read_text

        if args.rules is not None:
            raise ValueError("give the rules once: by --rules or by --rules-file")
        args.rules, args.rules_file = read_text(args.rules_file), None
    switches = tuple(option for option in SWITCHES if getattr(args, option))
    settings = {setting: getattr(args, setting) for setting in SETTINGS}
    return Variant(name.lower(), switches, **settings)


def has_family_options(args: Namespace) -> bool:
    """Tell whether any option of a family was given."""
    return variant_of("", args) != Variant("")


def family_of(args: Namespace) -> Family[Any]:
    """Return the family that the arguments of `SIZED_FAMILY` name."""
    return variant_of(args.family, args)(args.n)


def unrestricted_class(family: Family[Any]) -> Any:
    """Return the family's combinatorial class, or the one of which --where selects a part."""
    return class_of(family).unrestricted()
