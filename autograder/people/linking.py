"""Proposing which aliases are one student.

The instructor's answers come first, and then ids. A name links only if it is unique on both sides
and no id speaks against it. Whatever is left in doubt becomes a question.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from ..checking.personal import normalize_student_id
from ..common.names import name_key, run_together
from ..lms import system_named
from .aliases import Alias, Answer
from .clusters import Cluster, key_kind, may_all_be_one, merge
from .directory import ClassList

#: A kind of id, and its value.
Token = tuple[str, ...]


def link(
    aliases: Sequence[Alias],
    lists: Sequence[ClassList],
    answers: Iterable[Answer],
    stated_ids: Mapping[str, str],
    taken_back: Collection[int] = (),
) -> list[Cluster]:
    """Return a cluster for each student. `stated_ids` is `gradebook_ids` of course.toml.

    The aliases in `taken_back` have no work that counts. They link by id alone, and raise no
    question.
    """
    linker = _Linker(aliases, lists, stated_ids, taken_back)
    linker.apply(answers)
    senders = [alias for alias in aliases if alias.is_sender]
    linker.link_by_id(alias for alias in aliases if not alias.is_sender)
    linker.mark_groups(senders)
    # A file that came by e-mail may be named after anything that an LMS has called its student.
    linker.link_by_id(
        sorted(senders, key=lambda alias: not alias.system or alias.key in stated_ids)
    )
    linker.link_by_name()
    return linker.clusters()


class _Linker:
    def __init__(
        self,
        aliases: Sequence[Alias],
        lists: Sequence[ClassList],
        stated_ids: Mapping[str, str],
        taken_back: Collection[int],
    ) -> None:
        self._lists, self._stated_ids, self._taken_back = lists, stated_ids, taken_back
        listed_in = defaultdict(set)
        for each in lists:
            for row in each.rows:
                listed_in[row.alias].add(each.id)
        for alias in aliases:
            alias.how, alias.is_group = "", False
        self._clusters = {alias.id: Cluster.of(alias, listed_in[alias.id]) for alias in aliases}
        self._index: dict[Token, list[Cluster]] = defaultdict(list)

    def clusters(self) -> list[Cluster]:
        """Return the clusters, each with those of its candidates that are still possible."""
        roots = self._roots()
        for cluster in roots:
            candidates = dict.fromkeys(e.root for e in cluster.candidates if self._counts(e.root))
            is_settled = cluster in candidates or not self._counts(cluster)
            cluster.candidates = [
                each for each in candidates if not (is_settled or cluster.is_known_apart(each))
            ]
        return roots

    def apply(self, answers: Iterable[Answer]) -> None:
        """Follow the instructor's answers. Where two contradict each other, the later one holds."""
        for answer in reversed(list(answers)):
            first, second = self._root(answer.first), self._root(answer.second)
            if not answer.is_same and first is not second:
                first.not_these.add(answer.second)
                second.not_these.add(answer.first)
            elif answer.is_same and first.not_these.isdisjoint(a.id for a in second.aliases):
                merge([first, second], "answer")

    def mark_groups(self, senders: list[Alias]) -> None:
        """Find the senders that have a group's name, which says nothing of who handed in."""
        by_assignment = defaultdict(list)
        for alias in senders:
            if alias.system and alias.key not in self._stated_ids:
                by_assignment[alias.assignment].append(alias)
        for assignment, own in by_assignment.items():
            lists = [each for each in self._lists if each.groups and each.holds_for(assignment)]
            groups = {name for each in lists for name in each.groups}
            is_renamed = any(not each.lms for each in lists) and self._most_are_renamed(own)
            for alias in own if groups else ():
                names = {run_together(each) for each in (alias.name, *alias.ids.values())}
                if is_renamed or not groups.isdisjoint(names):
                    alias.is_group = True
                    self._clusters[alias.id].names.discard(alias.name)

    def _most_are_renamed(self, senders: list[Alias]) -> bool:
        """Tell whether this is a group assignment of an LMS that keeps a member's id."""
        renamed = sum(
            self._root(alias.id).names_differ(known)
            for alias in senders
            if system_named(alias.system).shares_ids
            for known in self._sharing_an_id(alias)[:1]
        )
        return 2 * renamed > len(senders)

    def link_by_id(self, aliases: Iterable[Alias]) -> None:
        for alias in aliases:
            if alias.is_sender and (stated := self._stated_ids.get(alias.key)):
                self._link_as_stated(alias, stated)
            elif alias.is_group and not system_named(alias.system).shares_ids:
                continue  # its number is the group's own
            else:
                self._link_one(alias)

    def _link_one(self, alias: Alias) -> None:
        own = self._root(alias.id)
        found = self._sharing_an_id(alias)
        found = [each for each in found if each is not own and not own.is_known_apart(each)]
        fitting = [each for each in found if _fits(alias, own, each)]
        if len(fitting) > 1 and not may_all_be_one(fitting):
            fitting = _likeliest(alias, fitting)
        if len(fitting) > 1 and not may_all_be_one(fitting):
            own.candidates += fitting
        elif fitting:
            own = merge([*fitting, own], "id")
        elif alias.is_sender and not own.lists:
            own.candidates += [each for each in found if _is_worth_asking(alias, own, each)]
        # A file that is named after a number of one assignment says nothing about the others.
        if alias.system or not self._lookup(
            ("sent", alias.assignment, normalize_student_id(alias.key))
        ):
            for token in _tokens_of(alias):
                if own not in self._lookup(token):
                    self._index[token].append(own)

    def _link_as_stated(self, alias: Alias, stated: str) -> None:
        """Give the sender to whoever has the id that course.toml states, whatever its own say."""
        own, meant = self._root(alias.id), replace(alias, key=stated, name="", ids={})
        found = self._sharing_an_id(replace(meant, system="")) or self._sharing_an_id(meant)
        found = found or [c for c in self._roots() if name_key(stated) in map(name_key, c.names)]
        found = [each for each in found if each is not own]
        if len(found) > 1:
            own.candidates += found
        else:
            own = merge([*found, own], "answer")
            self._index["id", normalize_student_id(stated)].append(own)

    def link_by_name(self) -> None:
        by_name: dict[str, dict[Cluster, None]] = defaultdict(dict)
        roots = [each for each in self._roots() if not each.candidates and self._counts(each)]
        for cluster in roots:
            for name in cluster.names:
                by_name[name_key(name)][cluster] = None
        for cluster in (each for each in roots if not each.names and not each.lists):
            # A plain file may be named after its student.
            for name in {name_key(alias.key) for alias in cluster.aliases if not alias.system}:
                if name in by_name:
                    by_name[name][cluster] = None
        by_name.pop("", None)
        for clusters in by_name.values():
            _link_namesakes(list(dict.fromkeys(each.root for each in clusters)))

    def _sharing_an_id(self, alias: Alias) -> list[Cluster]:
        """Return those that have one of the alias's ids. A surer kind of match hides the others."""
        key, found = normalize_student_id(alias.key), []
        if alias.system and alias.key:
            found = self._lookup((*key_kind(alias), key))
            if not found and not alias.key_lasts:  # a worksheet that names no assignment
                found = self._lookup(("key", alias.system, "", key))
        elif alias.key:
            found = self._lookup(("sent", alias.assignment, key))
        for each in map(
            normalize_student_id, alias.lasting_ids if alias.system or not found else []
        ):
            mailbox, at, _ = each.partition("@")
            looser = ("id", mailbox) if at else ("mailbox", each)
            found = [*found, *(self._lookup(("id", each)) or self._lookup(looser))]
        return list(dict.fromkeys(found))

    def _counts(self, cluster: Cluster) -> bool:
        return any(alias.id not in self._taken_back for alias in cluster.aliases)

    def _lookup(self, token: Token) -> list[Cluster]:
        return [each.root for each in self._index.get(token, ())]

    def _root(self, alias_id: int) -> Cluster:
        return self._clusters[alias_id].root

    def _roots(self) -> list[Cluster]:
        return list(dict.fromkeys(each.root for each in self._clusters.values()))


def _tokens_of(alias: Alias) -> Iterator[Token]:
    """Yield what a later alias may find this one by."""
    if alias.system and alias.key:
        yield (*key_kind(alias), normalize_student_id(alias.key))
        if alias.is_sender:
            yield "sent", alias.assignment, normalize_student_id(alias.key)
    for each in map(normalize_student_id, alias.lasting_ids):
        yield "id", each
        if "@" in each:
            yield "mailbox", each.partition("@")[0]


def _fits(alias: Alias, own: Cluster, other: Cluster) -> bool:
    """Tell whether an id that they share makes them one student."""
    addresses = {normalize_student_id(each) for each in alias.ids.values() if "@" in each}
    if addresses and any(not addresses.isdisjoint(each) for each in other.ids.values()):
        return True
    has_the_key = bool(alias.system) and normalize_student_id(alias.key) in other.ids.get(
        key_kind(alias), ()
    )
    return not own.names_differ(other) and (has_the_key or not own.ids_differ(other))


def _is_worth_asking(alias: Alias, own: Cluster, other: Cluster) -> bool:
    """Tell whether a sender's id is the other's, though the names differ, and not by chance."""
    if normalize_student_id(alias.key) in other.ids.get(key_kind(alias), ()):
        return True
    return system_named(alias.system).shares_ids and not own.ids_differ(other)


def _likeliest(alias: Alias, clusters: list[Cluster]) -> list[Cluster]:
    """Prefer those that are not in doubt themselves, and then those with the exact id."""
    sure = [each for each in clusters if not each.candidates] or clusters
    wanted = set(alias.lasting_ids)
    exact = [c for c in sure if any(not wanted.isdisjoint(a.lasting_ids) for a in c.aliases)]
    return exact or sure


def _link_namesakes(clusters: list[Cluster]) -> None:
    """Join the clusters of one name that can only be each other, and ask about the rest."""
    if may_all_be_one(clusters):
        merge(clusters, "name")
        return
    possible = {
        c: [each for each in clusters if each is not c and c.may_be(each)] for c in clusters
    }
    for cluster, others in possible.items():
        together = {cluster, *others}
        if all({each, *possible[each]} == together for each in others):
            merge([each.root for each in (cluster, *others)], "name")
        elif not may_all_be_one(others) or not any(each.lists for each in together):
            # Of a listed student and a sender, it is the sender that is in doubt.
            listed = [each for each in others if each.lists]
            if listed or not cluster.lists:
                cluster.candidates += listed or others
        elif not cluster.lists:  # there is one listed student, and two senders could be them
            cluster.candidates += [each for each in others if each.lists]
