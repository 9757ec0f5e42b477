import asyncio

import aldag_widgets as aw
from aldag_widgets.widgets.base import bursts


def test_one_message_answers_a_click_and_the_traits_follow(learned, monkeypatch):
    monkeypatch.setattr(bursts, "_SECONDS_TO_PAINT", 0)
    views = [aw.CheckView(learned), aw.TreeView(learned)]
    sent = []
    for view in views:
        monkeypatch.setattr(view, "_send", lambda message, buffers=None: sent.append(message))

    async def click():
        bursts.send_changes(
            {(view, "_html"): f"<p>{n}</p>" for n, view in enumerate(views)}, answers_click=True
        )
        assert [message["content"] for message in sent] == [
            {"markup": {views[0]._id: "<p>0</p>", views[1]._id: "<p>1</p>"}}
        ]
        await asyncio.sleep(0.01)

    asyncio.run(click())
    assert sorted(message["state"]["_html"] for message in sent[1:]) == ["<p>0</p>", "<p>1</p>"]
    for view in views:
        view.close()
