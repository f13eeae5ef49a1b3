"""Makes the links of a page of the manual lead to the other pages' HTML, and gives its headings their anchors."""

import re
import sys


def with_anchor(heading: re.Match[str]) -> str:
    words = re.sub(r"<[^>]*>|&\w+;|[^\w -]", "", heading[2]).lower()
    return f'<{heading[1]} id="{words.replace(" ", "-")}">{heading[2]}</{heading[1]}>'


def main() -> None:
    page = sys.stdin.buffer.read().decode()
    page = re.sub(r'(href|src)="docs/', r'\1="manual/', page)
    page = re.sub(r'(href="[^":]*)\.md\b', r"\1.html", page)
    page = re.sub(r"<(h[1-6])>(.*?)</\1>", with_anchor, page)
    sys.stdout.buffer.write(page.encode())


if __name__ == "__main__":
    main()
