"""Finds the installed plugins and looks them up by name."""

import warnings
from importlib import metadata
from typing import TypeVar

import attrs
import pluggy

from rrpkit import _hookspecs
from rrpkit._errors import DeclinedError, InputError, PluginWarning, did_you_mean
from rrpkit._plugins import Cut, Format, Formulation, Method, Plugin, Solver

KINDS = (Formulation, Cut, Solver, Method, Format)

P = TypeVar("P", bound=Plugin)


@attrs.frozen
class Entry:
    """A plugin and the distribution that brought it."""

    plugin: Plugin
    package: str
    version: str


@attrs.frozen
class Failure:
    """An entry point that could not be loaded."""

    name: str
    package: str
    version: str
    reason: str


class Registry:
    """The installed plugins, and any `extra` ones: `Plugin` records or objects with hooks."""

    def __init__(self, *extra: object) -> None:
        self._entries: list[Entry] = []
        self._failures: list[Failure] = []
        for point in metadata.entry_points(group="rrpkit"):
            self._load(point)
        for source in extra:
            plugins = [source] if isinstance(source, Plugin) else _offered_by(source)
            self._entries += [Entry(plugin, "this program", "") for plugin in plugins]

    def _load(self, point: metadata.EntryPoint) -> None:
        package, version = (point.dist.name, point.dist.version) if point.dist else ("", "")
        try:
            self._entries += [Entry(it, package, version) for it in _offered_by(point.load())]
        except (Exception, SystemExit) as error:
            reason = f"{type(error).__name__}: {error}"
            self._failures.append(Failure(point.name, package, version, reason))
            warnings.warn(
                f'The plugin "{point.name}" of {package} {version} failed to load: {reason}',
                PluginWarning,
                stacklevel=1,  # One place of origin, so that Python shows it once.
            )

    def all(self, kind: type[P]) -> list[P]:
        """Return every plugin of this kind, whether or not it is available."""
        return [entry.plugin for entry in self._entries if isinstance(entry.plugin, kind)]

    def get(self, kind: type[P], wanted: str | P) -> P:
        """Return the one available plugin of this kind and name. A record stands for itself."""
        plugin = self._find(kind, wanted) if isinstance(wanted, str) else wanted
        if not isinstance(plugin, kind):
            raise InputError(
                f"A {kind.kind} is given by its name or as an rrpkit.{kind.__name__}, "
                f"not as {wanted!r}."
            )
        if reason := plugin.why_unavailable():
            raise DeclinedError(f'The {kind.kind} "{plugin.name}" is not available. {reason}')
        return plugin

    def _find(self, kind: type[P], name: str) -> Plugin:
        found = [e for e in self._entries if isinstance(e.plugin, kind) and e.plugin.name == name]
        if not found:
            known = sorted({plugin.name for plugin in self.all(kind)})
            raise InputError(
                f'There is no {kind.kind} "{name}".{did_you_mean(name, known)} '
                f"Known {kind.kind}s: {', '.join(known)}."
            )
        if len(found) > 1:
            owners = " and ".join(f"{entry.package} {entry.version}".strip() for entry in found)
            raise InputError(f'The {kind.kind} "{name}" is claimed by {owners}. Remove one.')
        return found[0].plugin


def _offered_by(source: object) -> list[Plugin]:
    # A manager for each source keeps one package's failure away from the others.
    manager = pluggy.PluginManager("rrpkit")
    manager.add_hookspecs(_hookspecs)
    manager.register(source)
    manager.check_pending()
    plugins: list[Plugin] = []
    for kind in KINDS:
        hook = f"rrpkit_{kind.kind}s"
        for plugin in (plugin for offer in getattr(manager.hook, hook)() for plugin in offer):
            if not isinstance(plugin, kind):
                raise TypeError(f"{hook} must return rrpkit.{kind.__name__} records: {plugin!r}")
            plugins.append(plugin)
    return plugins
