from tests.support.stage import RULES
from voronoi_protocol.messages import DEFAULT_CLOCK, Offer, Player
from voronoi_server.lobby.offer_index import OfferIndex, PostedOffer


def test_the_rating_window_widens_with_waiting_and_prefers_the_nearest():
    def seek(name, rating, at):
        by = Player(name=name)
        offer = Offer(id=name, kind="seek", by=by, rules=RULES, clock=DEFAULT_CLOCK, rated=True)
        return PostedOffer(offer, at, rating=rating)

    index, ada, far, near = (
        OfferIndex(),
        seek("ada", 1500, 0),
        seek("far", 1900, 0),
        seek("near", 1150, 0),
    )
    for entry in (ada, far, near):
        index.add(entry)
    partners = [index.best_match(ada, now, lambda name: True) for now in (0, 9999, 10_000, 60_000)]
    assert partners == [None, None, near, near]
