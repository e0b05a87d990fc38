"""Sets of aliases that are known to be one student, and what keeps two such sets apart."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ..checking.personal import normalize_student_id
from ..common.names import names_agree
from .aliases import POSSIBLE, Alias


@dataclass(eq=False, slots=True)
class Cluster:
    """Aliases of one student. A cluster that has been merged into another points to that one."""

    aliases: list[Alias] = field(default_factory=list)
    names: set[str] = field(default_factory=set)
    #: The ids of each kind. Two students never share one, and one student seldom has two.
    ids: dict[tuple[str, ...], set[str]] = field(default_factory=dict)
    #: The numbers of the lists that have a row of theirs. A list has one row for each student.
    lists: set[int] = field(default_factory=set)
    #: The aliases that the instructor has said are someone else's.
    not_these: set[int] = field(default_factory=set)
    #: The clusters that it may belong to, while that is an open question.
    candidates: list["Cluster"] = field(default_factory=list)
    merged_into: "Cluster | None" = None

    @classmethod
    def of(cls, alias: Alias, lists: Iterable[int] = ()) -> "Cluster":
        cluster = cls([alias], lists=set(lists))
        if alias.name and not alias.is_group:
            cluster.names.add(alias.name)
        for kind, each in alias.ids.items():
            if not kind.startswith(POSSIBLE):
                # Each system means something else by "ID".
                full_kind = (kind, alias.system) if kind == "id" else (kind,)
                cluster.ids[full_kind] = {normalize_student_id(each)}
        if alias.system and alias.key and (alias.key_lasts or alias.assignment):
            cluster.ids[key_kind(alias)] = {normalize_student_id(alias.key)}
        return cluster

    @property
    def root(self) -> "Cluster":
        """The cluster that this one is now part of."""
        cluster = self
        while cluster.merged_into:
            cluster = cluster.merged_into
        return cluster

    def absorb(self, other: "Cluster") -> None:
        """Take over what is known of the other. It is left as it was."""
        self.aliases += other.aliases
        self.names |= other.names
        self.lists |= other.lists
        self.not_these |= other.not_these
        self.candidates += other.candidates
        for kind, ids in other.ids.items():
            self.ids.setdefault(kind, set()).update(ids)

    def is_known_apart(self, other: "Cluster") -> bool:
        """Tell whether one list has both, or the instructor has said that they are two."""
        if not self.lists.isdisjoint(other.lists):
            return True
        return bool(self.not_these) and any(each.id in self.not_these for each in other.aliases)

    def ids_differ(self, other: "Cluster") -> bool:
        shared = self.ids.keys() & other.ids.keys()
        return any(self.ids[kind].isdisjoint(other.ids[kind]) for kind in shared)

    def names_differ(self, other: "Cluster") -> bool:
        if not self.names or not other.names or not self.names.isdisjoint(other.names):
            return False
        return not any(names_agree(ours, theirs) for ours in self.names for theirs in other.names)

    def may_be(self, other: "Cluster") -> bool:
        """Tell whether nothing speaks against their being one student."""
        return not (
            self.is_known_apart(other) or self.ids_differ(other) or self.names_differ(other)
        )


def key_kind(alias: Alias) -> tuple[str, ...]:
    """Return the kind of id that the alias's key is: a system's, perhaps in one assignment."""
    return ("key", alias.system, "" if alias.key_lasts else alias.assignment)


def may_all_be_one(clusters: Iterable[Cluster]) -> bool:
    together = Cluster()
    for cluster in clusters:
        if not together.may_be(cluster):
            return False
        together.absorb(cluster)
    return True


def merge(clusters: Iterable[Cluster], how: str) -> Cluster:
    """Make one cluster of several, and note on each that joins the first how we know."""
    whole, *others = dict.fromkeys(clusters)
    for other in others:
        first = other.aliases[0]
        first.how = first.how or how
        whole.absorb(other)
        other.merged_into = whole
    return whole
