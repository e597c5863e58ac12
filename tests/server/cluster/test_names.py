from tests.support.games import play_to, start
from tests.support.stage import RULES
from tests.support.waiting import until


async def test_a_guest_claims_a_name_on_one_node_and_is_found_by_it_on_another(two):
    a, b = two
    guest, rival = await a.client(), await b.client("李明")
    await play_to(live := await start(guest, rival), 2)
    await guest.claim_name("Ann Lee")
    await until(lambda: b.node.presence.find("ANN LEE"))
    elsewhere = await b.client("Ann Lee", token=guest.token)
    await play_to((elsewhere.matches[0], live[1]), 4)
    await live[1].resign()
    assert (await live[0].result()).winner == "white"
    assert (await rival.offer(RULES, to="ann lee")).terms.to == "Ann Lee"
