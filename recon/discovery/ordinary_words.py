"""Words that point to no one: those of the trade, of bookkeeping and of any sentence.

A word that is missing here costs the user one `recon allow`. A name that is wrongly here could
get out, so the list has no word by which a company is known on its own.
"""

import re

_LISTED = """
about above after again against all also an and another any are as at back be been before being
below between both but by can did do down due during each end every few first for from full had has
have high if in into is it its large last late later less long low made many may more most much na
net new next no none not now of off old on one only or other our out over own part per prior same
second short small so some than that the their then there these third this those three through to
two under unknown up various was we were what when which while who whole why will with within
across although among because cannot could does done either even ever except further having hence
her here him his how however itself just might must neither nor often once rather shall she should
since still such them themselves therefore they though thus too toward unless until upon very where
whether whom whose without would yet you your

january february march april june july august september october november december jan feb mar apr
jun jul aug sep sept oct nov dec day daily hour hourly week weekly month monthly quarter quarterly
year yearly annual summer winter spring fall season seasonal cold hot spell weather storm time date

account accounting accrual accrue actual add adder adjust adjustment administer administration
administrative advance agreement allocate allocation allowance amortization amortize amount answer
attachment audit average balance bank base basis bill book bought budget buy calendar carry cash
charge check claim class close collect collection commission confidential contingency contract
correct correction cost credit current customer damage data debit default defer deferral deliver
deliveries delivery deposit detail difference docket document entries entry error estimate expense
export fact factor fee figure file final fixed forecast general gross import index input interest
internal invoice item journal ledger line list loss manifest manual meter misc miscellaneous month
note number offset open order original page paid pay payable payment penalty percent period plan
post preliminary premium price procure procurement provisional public purchase rate read rebill
receivable receive reclass reconciliation record recover recoveries recovery reference refund
regulatory replace replacement report request resettlement response return revenue reversal reverse
revise rider sale schedule settle settlement sheet sold source staff statement summary supplement
supplemental tariff tax term total transfer true unbilled uncollectible usage value variance vendor
volume working csv json pdf toml tsv txt xls xlsm xlsx

ahead ancillary auction bid bidder block capacity coal commercial commodities commodity congestion
demand distribution electric electricity emergency energies energy firm forward fuel gas generating
generation generator grid hedge hub hydro industrial kw kwh load market marketer mw mwh natural
network nuclear oil peak pipeline plant power product real renewable reserve residential resource
retail solar spot station storage supplier supplies supply swap system therm tranche transmission
transport transportation utilities utility wholesale wind zone

agency america american asset associate association authority business capital central city co
companies company cooperative corp corporation county department development direct division east
eastern enterprise finance financial fund global group holding illinois inc incorporated independent
industries international investment limited llc llp lp ltd management merchant midwest municipal
national north northern operating operation operator partner partnership plc regional service
solution south southern state trade trading trust united us usa venture west western
"""
LISTED = frozenset(_LISTED.split())
ENDINGS = (("s", ""), ("es", ""), ("ed", ""), ("d", ""), ("ing", ""), ("ing", "e"))
YEAR = r"(19|20)[0-9]{2}"
DATE = re.compile(
    rf"(?<![0-9])({YEAR}([-/.]?(0[1-9]|1[0-2])([-/.]?[0-3][0-9])?)?"
    rf"|[01]?[0-9]/([0-3]?[0-9]/)?{YEAR})(?![0-9])"
)


def is_listed(word: str) -> bool:
    """`word` is in lower case. "Billed" is as ordinary as "bill", but "Boeing" is not "be"."""
    stems = (word.removesuffix(end) + stem for end, stem in ENDINGS if word.endswith(end))
    return word in LISTED or any(len(stem) > 2 and stem in LISTED for stem in stems)
