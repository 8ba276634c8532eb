import doctest

import ddp_core
from tests.messages import CHECKOUT

PAGE = CHECKOUT / "docs" / "api.md"


def test_the_examples_print_what_the_page_says():
    results = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert results.attempted > 10
    assert results.failed == 0


def test_the_page_names_everything_that_is_public():
    text = PAGE.read_text(encoding="utf-8")
    assert [name for name in ddp_core.__all__ if f"`{name}`" not in text] == []
