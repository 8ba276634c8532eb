"""Streamlit's own words, which it has in English only, for ``chrome.py`` to replace."""

from ddp_core.i18n import N_, _, language

# fmt: off
_WORDS = (
    # The upload box
    N_("Upload"), N_("Add files"), N_("{size} per file"), N_("Drag and drop a file here"),
    N_("Drag and drop files here"), N_("{kind} files are not allowed."),
    N_("File must be {size} or smaller."), N_("Only one file is allowed."), N_("Remove {name}"),
    N_("Unexpected error. Please try again."), N_("file upload"),
    # The menu, and the page's frame
    N_("Main menu"), N_("Theme"), N_("System"), N_("Light"), N_("Dark"), N_("Print"),
    N_("Record screen"), N_("Cancel recording"), N_("Stop recording"), N_("Record a screencast"),
    N_("Also record audio"), N_("Start recording!"), N_("Save video to disk"),
    N_("Made with Streamlit v"), N_("Copy version to clipboard"), N_("Copied"), N_("Stop"),
    N_("Running..."), N_("Connecting"), N_("Connection error"), N_("Skip to main content"),
    N_("Sidebar"), N_("Collapse sidebar"), N_("Expand sidebar"), N_("Navigate to home page"),
    N_("Notifications"), N_("Link to heading"), N_("Close"), N_("Cancel"), N_("Help"),
    N_("Help for {name}"), N_("Scroll tabs left"), N_("Scroll tabs right"), N_("view more"),
    N_("view less"),
    # Fields and lists
    N_("Press Enter to apply"), N_("Press Enter to submit form"), N_("Choose an option"),
    N_("Choose options"), N_("No options to select"), N_("No results"), N_("Select all"),
    N_("Select {count} matches"), N_("Selected values"), N_("Clear all"), N_("Clear value"),
    N_("Clear entry"), N_("Clear time"), N_("Clear selection"), N_("Open"), N_("yyyy"),
    # Tables, maps and charts
    N_("Search"), N_("Type to search"), N_("Close Search"), N_("Next Result"),
    N_("Previous Result"), N_("Download as CSV"), N_("Show/hide columns"), N_("Add row"),
    N_("Delete row(s)"), N_("Fullscreen"), N_("Close fullscreen"), N_("Sort ascending"),
    N_("Sort descending"), N_("Autosize"), N_("Pin column"), N_("Unpin column"),
    N_("Hide column"), N_("Copy column name"), N_("Statistics"), N_("Format"), N_("Values"),
    N_("Empty"), N_("Distinct"), N_("Minimum"), N_("Maximum"), N_("Average"), N_("Median"),
    N_("Sum"), N_("Standard deviation"), N_("Minimum length"), N_("Maximum length"),
    N_("Average length"), N_("No data"), N_("Zoom In"), N_("Zoom Out"),
)
# fmt: on


def translations() -> dict[str, str]:
    """A name in braces stands for any text."""
    return {} if language() == "en" else {word: _(word) for word in _WORDS}
