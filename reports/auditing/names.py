"""Which of the people whom an audit report names had signed in."""

from collections.abc import Iterable

from recon.audit.engagement import Action
from recon.audit.workpapers import ManagementResponse, Review, Workpapers
from recon.core.wording import listed

UNPROVED = "These names are as the ledger recorded them. They are not authenticated."


def proof_of_names(papers: Workpapers, actions: Iterable[Action]) -> str:
    """A name counts as authenticated only if all that the report gives under it was."""
    earlier = (action.response for action in actions if action.response)
    acts = [
        *((f"{name} (auditor)", name not in papers.unproved) for name in papers.auditors),
        *((f"{each.done_by} (reviewer)", each.authenticated) for each in papers.all(Review)),
        *(
            (f"{each.done_by} (for management)", each.authenticated)
            for each in (*papers.all(ManagementResponse), *earlier)
        ),
    ]
    unproved = list(dict.fromkeys(who for who, signed_in in acts if not signed_in))
    proved = list(dict.fromkeys(who for who, _ in acts if who not in unproved))
    if not proved:
        return UNPROVED
    said = f"Authenticated, since they had signed in: {listed(proved)}."
    if unproved:
        said += f" Not authenticated, but as the ledger recorded them: {listed(unproved)}."
    return said
