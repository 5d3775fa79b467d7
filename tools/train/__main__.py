"""python -m tools.train --corpus DIR"""

from tools.train.run import main

main()
