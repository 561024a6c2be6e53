#!/bin/sh
# WeasyPrint needs Pango, which pip cannot supply. Install it if that needs no password;
# otherwise name the command.
python="$1"
works() { "$python" -c 'import weasyprint' >/dev/null 2>&1; }
has() { command -v "$1" >/dev/null 2>&1; }

works && exit 0

as_root="sudo "
[ "$(id -u)" = 0 ] && as_root=""
if has apt-get; then
    command="${as_root}apt-get update && ${as_root}apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation"
elif has dnf; then
    command="${as_root}dnf install -y pango liberation-sans-fonts"
elif has pacman; then
    command="${as_root}pacman -S --noconfirm pango ttf-liberation"
elif has brew; then
    as_root=""
    command="brew install pango"
else
    echo "tprflow needs the Pango library to write PDFs. Install it, then run make again." >&2
    exit 1
fi

[ -z "$as_root" ] && sh -c "$command" && works && exit 0
printf 'tprflow needs Pango to write PDFs. Run this, then make again:\n  %s\n' "$command" >&2
exit 1
