:- module(chrg_table_runtime, []).
:- set_module(base(system)).            % a grammar in `user` may redefine built-ins
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(positions, [sum/2]).
:- set_prolog_flag(optimise, true).

/** <module> Firing the rules of a table

A constraint that tables match has a serial number as a hidden last argument, or 0
if no row could ever match it. The numbers count down from -1, so that they sort as
CHR searches: the newest first. Numbered constraints are kept in an index beside the
CHR store, in a backtrackable global variable:

    index(Count, BySerial, ByStart, ByEnd, ByKind, Unplaced, Top)

The four By... are growing arrays. Unplaced lists the symbols whose boundaries are no
array positions, and Top is the highest position of the others. An entry is
entry(Serial, Constraint, Removed, History), where Removed is unbound while it lives, and
History holds the propagations in which it was the newest constraint.

When a constraint reaches a table's place among the CHR rules, fire/4 finds its
matches and sorts them by rule, occurrence and age of partners. That is the order
in which CHR would fire the same rules one by one.
*/

:- public
    enter/5, leave/2, fire/4, wakes_on/1, starting_at/4, ending_at/4, within/7, of_kind/4.

%!  enter(+Store, +Kind, +Placed, +Constraint, -Serial) is det.
%
%   Index Constraint in the global variable Store. Placed is `true` for a symbol.

enter(Store, Kind, Placed, Constraint, Serial) :-
    index(Store, Index),
    arg(1, Index, Before),
    Count is Before + 1,
    setarg(1, Index, Count),
    Serial is -Count,
    empty_assoc(History),
    Entry = entry(Serial, Constraint, _, History),
    push(2, Index, Count, Entry),
    push(5, Index, Kind, Entry),
    (   Placed == false
    ->  true
    ;   arg(1, Constraint, From),
        arg(2, Constraint, To),
        is_position(From),
        is_position(To),
        From =< To
    ->  push(3, Index, From, Entry),
        push(4, Index, To, Entry),
        ( arg(7, Index, Top), To > Top -> setarg(7, Index, To) ; true )
    ;   arg(6, Index, Unplaced),
        setarg(6, Index, [Entry|Unplaced])
    ).

index(Store, Index) :-
    (   nb_current(Store, Index),
        Index \== []
    ->  true
    ;   functor(BySerial, array, 64),
        functor(ByStart, array, 64),
        functor(ByEnd, array, 64),
        functor(ByKind, array, 4),
        Index = index(0, BySerial, ByStart, ByEnd, ByKind, [], 0),
        b_setval(Store, Index)
    ).

is_position(Boundary) :-
    integer(Boundary),
    Boundary >= 0,
    Boundary < 4_000_000.

push(Field, Index, Position, Entry) :-
    arg(Field, Index, Array),
    Place is Position + 1,
    (   arg(Place, Array, Entries)
    ->  (   var(Entries)
        ->  Entries = [Entry]
        ;   setarg(Place, Array, [Entry|Entries])
        )
    ;   Size is 2 * Place,
        functor(Larger, array, Size),
        functor(Array, _, Used),
        copy_array(Used, Array, Larger),
        setarg(Field, Index, Larger),
        push(Field, Index, Position, Entry)
    ).

copy_array(0, _, _) :-
    !.
copy_array(Place, Array, Larger) :-
    arg(Place, Array, Entries),
    (   var(Entries)
    ->  true
    ;   arg(Place, Larger, Entries)
    ),
    Before is Place - 1,
    copy_array(Before, Array, Larger).

%!  leave(+Store, +Serial) is det.
%
%   Note that a rule has removed a constraint.

leave(_, 0) :-
    !.
leave(Store, Serial) :-
    b_getval(Store, Index),
    entry(Index, Serial, entry(_, _, removed, _)).

entry(Index, Serial, Entry) :-
    arg(2, Index, BySerial),
    Place is 1 - Serial,
    arg(Place, BySerial, [Entry]).

%!  starting_at(+From, +Index, -Serial, -Constraint) is nondet.
%!  ending_at(+To, +Index, -Serial, -Constraint) is nondet.
%!  within(+Side, +Least, +Most, +Kind, +Index, -Serial, -Constraint) is nondet.
%!  of_kind(+Kind, +Index, -Serial, -Constraint) is nondet.
%
%   Enumerate living constraints: those asked for, and maybe others.

starting_at(From, index(_, _, ByStart, _, _, Unplaced, _), Serial, Constraint) :-
    at_position(From, ByStart, Unplaced, Serial, Constraint).

ending_at(To, index(_, _, _, ByEnd, _, Unplaced, _), Serial, Constraint) :-
    at_position(To, ByEnd, Unplaced, Serial, Constraint).

within(Side, Least, Most, Kind, Index, Serial, Constraint) :-
    Index = index(_, _, ByStart, ByEnd, _, Unplaced, Top),
    (   Unplaced == [],
        sum(Least, Lowest),
        First is max(Lowest, 0),
        ( sum(Most, Limit) -> Last is min(Limit, Top) ; Last = Top, Last - First < 256 )
    ->  ( Side == 1 -> Array = ByStart ; Array = ByEnd ),
        between(First, Last, Position),
        at_position(Position, Array, [], Serial, Constraint)
    ;   of_kind(Kind, Index, Serial, Constraint)
    ).

of_kind(Kind, index(_, _, _, _, ByKind, _, _), Serial, Constraint) :-
    at_position(Kind, ByKind, [], Serial, Constraint).

at_position(Position, Array, Unplaced, Serial, Constraint) :-
    (   integer(Position),
        Position >= 0,
        Place is Position + 1,
        arg(Place, Array, Entries),
        nonvar(Entries)
    ->  living(Entries, Unplaced, Serial, Constraint)
    ;   Unplaced \== [],
        living(Unplaced, [], Serial, Constraint)
    ).

living([entry(Number, Stored, Removed, _)|Entries], Others, Serial, Constraint) :-
    (   Entries == [],
        Others == []
    ->  var(Removed), Serial = Number, Constraint = Stored
    ;   var(Removed), Serial = Number, Constraint = Stored
    ;   Entries == []
    ->  living(Others, [], Serial, Constraint)
    ;   living(Entries, Others, Serial, Constraint)
    ).

%!  fire(+Module, +Store, +Table, +Serial) is nondet.
%
%   Fire the rules of Table for an active constraint.

fire(Module, Store, Table, Serial) :-
    b_getval(Store, Index),
    entry(Index, Serial, Active),
    matches(Module, Index, Table, Active, Matches),
    fire_each(Matches, Module, Index, Table, Active).

matches(Module, Index, Table, Active, Matches) :-
    findall(Match, match(Module, Index, Table, Active, Match), Found),
    sort(Found, Matches).

match(Module, Index, Table, Active, Match) :-
    arg(2, Active, Constraint),
    Module:'$chrg_uses'(Constraint, Table, Uses),
    occurrence(Uses, Constraint, Index, Occurrence),
    Module:'$chrg_join'(Occurrence, Active, Index, Match),
    arg(3, Match, Serials),
    sort(Serials, Distinct),
    length(Serials, Count),
    length(Distinct, Count).

occurrence([Use|Uses], Constraint, Index, Occurrence) :-
    (   Use == rightward
    ->  arg(2, Constraint, To),
        \+ \+ starting_at(To, Index, _, _),
        occurrence(Uses, Constraint, Index, Occurrence)
    ;   Occurrence = Use
    ;   occurrence(Uses, Constraint, Index, Occurrence)
    ).

fire_each([], _, _, _, _).
fire_each([Match|Matches], Module, Index, Table, Active) :-
    Match = match(Rule, _, Serials, Template, Values),
    (   living_entries(Serials, Index, Entries, Constraints),
        Module:'$chrg_guard'(Template, Constraints, Values, Removes, Bindings),
        (   Removes == 0
        ->  is_new(Index, Table, Rule, Serials)
        ;   true
        )
    ->  arg(1, Index, Count),
        remove(Removes, Entries, Module),
        Module:'$chrg_body'(Template, Bindings),
        (   arg(3, Active, Removed),
            nonvar(Removed)
        ->  true
        ;   arg(1, Index, Count)
        ->  fire_each(Matches, Module, Index, Table, Active)
        ;   % The body added constraints, which later rules may take as passive partners.
            matches(Module, Index, Table, Active, All),
            after(All, Match, Later),
            fire_each(Later, Module, Index, Table, Active)
        )
    ;   fire_each(Matches, Module, Index, Table, Active)
    ).

living_entries([], _, [], []).
living_entries([Serial|Serials], Index, [Entry|Entries], [Constraint|Constraints]) :-
    entry(Index, Serial, Entry),
    Entry = entry(_, Constraint, Removed, _),
    var(Removed),
    living_entries(Serials, Index, Entries, Constraints).

is_new(Index, Table, Rule, Serials) :-
    sort(Serials, [Newest|_]),
    entry(Index, Newest, Entry),
    arg(4, Entry, History0),
    Firing = fired(Rule, Table, Serials),
    \+ get_assoc(Firing, History0, _),
    put_assoc(Firing, History0, true, History),
    setarg(4, Entry, History).

remove(0, _, _) :-
    !.
remove(Count, [entry(Serial, Constraint, _, _)|Entries], Module) :-
    Module:'$chrg_discard'(Constraint, Serial),
    Left is Count - 1,
    remove(Left, Entries, Module).

after([], _, []).
after([Match|Matches], Done, Later) :-
    (   Match @> Done
    ->  Later = [Match|Matches]
    ;   after(Matches, Done, Later)
    ).

%!  wakes_on(+Arguments) is det.
%
%   A guard that always holds. CHR's optimiser wakes a constraint only for the
%   variables that some guard or head looks at.

wakes_on(_).
