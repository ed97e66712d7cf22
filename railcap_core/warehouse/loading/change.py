"""One change of the files in force, by a load or a withdrawal: tried, checked and recorded."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from railcap_core.common.errors import Problem
from railcap_core.intake.edition import LATEST_EDITION
from railcap_core.model.settings import parse_settings
from railcap_core.warehouse import files
from railcap_core.warehouse.connection import fetch
from railcap_core.warehouse.draft import Draft
from railcap_core.warehouse.files import FileVersion
from railcap_core.warehouse.load_rules import LoadRules, store_rules
from railcap_core.warehouse.loading.future_rows import future_row_warnings
from railcap_core.warehouse.loading.kept_rows import find_kept_rows
from railcap_core.warehouse.loading.lost_rows import find_lost_rows, loss_warning
from railcap_core.warehouse.loading.settling import settle_load
from railcap_core.warehouse.loading.storing import record_load
from railcap_core.warehouse.problems import as_warnings, store_problems


@dataclass
class Change:
    draft: Draft
    load_id: int
    settings_text: str
    known: Sequence[FileVersion]
    withdrawn: Collection[str]

    def settle(self, new: Sequence[FileVersion]) -> list[Problem]:
        """The errors that refuse the change. It may be tried again with fewer files."""
        con = self.draft.con
        store_rules(con, self.load_id, LoadRules())
        kept = list(find_kept_rows(con, self.known, new, self.withdrawn))
        self._rules = LoadRules(by_wagon=True, kept=kept)
        store_rules(con, self.load_id, self._rules)
        in_force = files.in_force([*self.known, *new], self.withdrawn)
        settings = parse_settings(self.settings_text)
        errors = settle_load(con, self.load_id, in_force, settings)
        named = {each.place.file for each in errors}
        earlier = [e for e in in_force if e.edition != LATEST_EDITION and e.name in named]
        if not earlier:
            return errors
        standing = self._accepted_errors(earlier)
        settle_load(con, self.load_id, in_force, settings)
        store_problems(con, as_warnings(e for e in errors if e in standing), load_id=self.load_id)
        return [each for each in errors if each not in standing]

    def record(self, new: Sequence[FileVersion]) -> None:
        """Enters the change as it was last settled."""
        con = self.draft.con
        lost = list(find_lost_rows(con, self.load_id, self.known, new, self.withdrawn))
        store_problems(con, map(loss_warning, lost), load_id=self.load_id)
        rules = replace(self._rules, lost=lost)
        record_load(self.draft, self.load_id, self.settings_text, new, self.withdrawn, rules)
        store_problems(con, future_row_warnings(con, self.load_id), load_id=self.load_id)

    def _accepted_errors(self, earlier: Sequence[FileVersion]) -> set[Problem]:
        """What today's checks find in an earlier release's files, as they last stood in force."""
        con, found = self.draft.con, set()
        for load in fetch(
            con,
            "FROM ledger.loads WHERE load_id IN (SELECT max(in_force.load_id) FROM ledger.in_force "
            "JOIN ledger.files USING (file_id) WHERE in_force.load_id < ? AND list_contains(?, "
            "sha256) GROUP BY sha256)",
            [self.load_id, [each.sha256 for each in earlier]],
        ):
            versions = [each for each in self.known if each.load_id <= load["load_id"]]
            in_force = files.in_force(versions, json.loads(load["withdrawn"]))
            found |= set(settle_load(con, self.load_id, in_force, parse_settings(load["settings"])))
        names = {each.name for each in earlier}
        return {each for each in found if each.place.file in names}
