from urllib.parse import quote

from playwright.async_api import expect

from tests.server.web.visitor import IN_BROWSER, Rival, Visitor

pytestmark = IN_BROWSER

NAME = "Zoë/李 #1?%"
# Where a range of an element's text is drawn, whichever nodes it lies in.
LEFT_EDGES = """async (texts) => {
  const root = document.querySelector("script[type=module]").src.replace("main.js", "");
  const { h } = await import(`${root}ui/dom.js`);
  const line = document.body.appendChild(h("p", {}, texts.join(" ")));
  const edges = [];
  const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode()); ) {
    for (const text of texts.filter((each) => node.data.includes(each))) {
      const range = new Range();
      range.setStart(node, node.data.indexOf(text));
      range.setEnd(node, node.data.indexOf(text) + text.length);
      edges.push(range.getBoundingClientRect().left);
    }
  }
  return [edges, h("p", {}, `a${"\\u0301".repeat(60)}`).textContent.length];
}"""


async def test_a_guest_claims_a_name_in_mid_game_and_plays_on(site, visit):
    person = await visit(site)
    rival = await Rival.challenge(site, person)
    tab = Visitor(await person.page.context.new_page())
    await tab.open("/leaderboard")
    await person.claim(NAME)
    await expect(tab.page.locator("#account")).to_have_text(NAME)
    await person.open(f"/games/{rival.game}")
    await rival.wire.do("resign", game=rival.game)
    await person.sees("You won")
    await person.open(f"/players/{quote(NAME, safe='')}")
    await expect(person.page.get_by_role("heading", level=1)).to_have_text(NAME)
    await expect(person.page.locator(f'main a[href="/games/{rival.game}"]')).to_contain_text("Won")

    edges, length = await person.page.evaluate(LEFT_EDGES, ["שרה", "1–0", "דן", "5:00"])
    assert len(edges) == 4 and edges == sorted(edges) and length == 5
