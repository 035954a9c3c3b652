"""What a running app has on its screen."""

from textual.strip import Strip


def screen_lines(app):
    """With any dialog over what is behind it. Textual has only a picture of this in public."""
    with app._context():
        behind = app._background_screens
        update = app.screen._compositor.render_update(full=True, screen_stack=behind)
    return [Strip.join(line) for line in update.strips]
