"""---
---"""

from tools.site.install import install_block, repository_line

print(install_block("", []), repository_line(), sep="\n\n")
