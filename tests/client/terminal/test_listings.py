from voronoi_client.drawing.styles import text_of
from voronoi_client.terminal.listings import LobbyView
from voronoi_protocol.messages import Lobby


def test_the_lobby_s_counts_have_no_commas_but_those_between_them():
    counts = {"players": 3000, "seeks": 1000, "games": 1200}
    lobby = Lobby(id=1, counts=counts, players=[], seeks=[], games=[])
    head = text_of(LobbyView("here", lobby, [], None).head(100))
    assert head == "here: 3000 online, 1000 seeks, 1200 live games"
