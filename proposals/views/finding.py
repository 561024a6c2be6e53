"""The way into a proposal: from a few typed words, or from a rule found elsewhere."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from proposals import destinations, drafting, finding
from rulebook.models import Edition, Entry
from tprflow.web.request import Request, number_in


def page(request: Request) -> HttpResponse:
    if entry_id := number_in(request, "entry"):
        book = destinations.book_holding(get_object_or_404(Entry, pk=entry_id))
        return redirect(reverse("proposals:start", args=[book.pk], query={"entry": entry_id}))
    books = destinations.books_for(request.user)
    if book_id := number_in(request, "book"):
        books = [get_object_or_404(Edition, pk=book_id)]
        drafting.require_proposer(request.user, books[0].route)
    typed = request.GET.get("q", "").strip()
    context = {
        "heading": "Propose a change",
        "books": books,
        "book": books[0] if book_id else None,
        "typed": typed,
        "found": finding.in_books(books, typed) if typed else [],
    }
    return render(request, "proposals/find.html", context)
