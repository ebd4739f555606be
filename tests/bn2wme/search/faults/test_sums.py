"""The cases of a sum share one time limit."""

from bn2wme._search.budget import Budget
from bn2wme._search.encoding import Encoding
from bn2wme._search.faults import sums
from tests.support.networks import grid
from wme_engine.search import CASE_STATUSES, Limits, posteriors


def test_hard_cases_after_an_easy_one_do_not_each_get_all_the_time(monkeypatch):
    statuses = []

    def recorded(*arguments):
        found = posteriors(*arguments)
        statuses.extend(CASE_STATUSES[status] for status in found.status)
        return found

    monkeypatch.setattr(sums, "posteriors", recorded)
    encoding = Encoding(grid(15))
    impossible = encoding.domains[0].tolist()[:2]
    cases = [impossible] + [impossible[:1]] * 8
    found = sums.Sums(encoding, encoding.formula, (), Budget(Limits(0.3))).cases([1], cases)
    assert len(list(found)) <= 1 and statuses.count("time_limit") <= 2
