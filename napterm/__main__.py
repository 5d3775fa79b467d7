from napterm.cli import main

raise SystemExit(main())
