:- module(chrg_tables,
          [ gather_tables/2,            % +Items, -Gathered
            table_templates/2,          % +Table, -Templates
            table_clauses/3             % +Table, -Clauses, ?Tail
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(operators).
:- use_module(state).
:- use_module(declarations, [is_symbol/2]).
:- use_module(rule_templates).
:- use_module(inequalities).
:- use_module(goal_terms).

/** <module> Compiling a run of rules into a table

CHR compiles, and tries, every rule on its own. A *table* stands for a run of rules
of any shapes, and finds those that apply by their constants. It is
table(Number, Rows), and becomes these clauses, which table_runtime.pl reads:

  - '$chrg_row'(Hash, Shape, Keys, Rule, Values) for each rule, where Rule is its
    place in the run
  - '$chrg_key'(Hash, Table, Uses) for each distinct head. Uses lists the
    *occurrences*, heads of shapes, that have those constants. Those that need a
    neighbour on the right come last, after the word `rightward`.
  - '$chrg_uses'(Constraint, Table, Uses) finds the keys that a constraint fits
  - '$chrg_join'(Occurrence, Entry, Index, Match) finds the partners and the rule
    for a constraint at an occurrence
  - '$chrg_guard'(Shape, Constraints, Values, Removes, Bindings) and
    '$chrg_body'(Shape, Bindings) run a rule
*/

% With fewer rules than this, CHR's own code is the faster.
fewest_rules(10).

%!  gather_tables(+Items, -Gathered) is det.
%
%   Replace each row among Items by its rule, or by its share in a table.

gather_tables(Items, Gathered) :-
    gather(Items, 1, Gathered).

gather([], _, []).
gather([Item|Items0], Number, Gathered) :-
    (   Item = Row-_,
        starts_run(Row)
    ->  run([Item|Items0], Run, Items),
        (   worth_a_table(Run)
        ->  pairs_keys(Run, Rows),
            Gathered = [table(Number, Rows)|Rest],
            Next is Number + 1
        ;   foldl(single_rule, Run, Gathered, Rest),
            Next = Number
        ),
        gather(Items, Next, Rest)
    ;   single_rule(Item, Gathered, Rest),
        gather(Items0, Number, Rest)
    ).

starts_run(Row) :-
    (   Row = row(_, _, _, _, on)
    ->  true
    ;   row_has_constants(Row)
    ).

% A run reaches over up to two rules without constants, but does not end in one.
run(Items0, Run, Items) :-
    (   between(0, 2, Skipped),
        length(Between, Skipped),
        append(Between, [Row-Origin|Items1], Items0),
        starts_run(Row),
        maplist(subsumes_term(row(_, _, _, _, _)-_), Between)
    ->  append(Between, [Row-Origin|Rest], Run),
        run(Items1, Rest, Items)
    ;   Run = [],
        Items = Items0
    ).

worth_a_table([row(_, _, _, _, on)-_|_]) :-
    !.
worth_a_table(Run) :-
    fewest_rules(Fewest),
    length(Run, Length),
    Length >= Fewest.

single_rule(Item, [Single|Rest], Rest) :-
    (   Item = Row-Origin,
        row_rule(Row, Rule)
    ->  Single = Rule-Origin
    ;   Single = Item
    ).

%!  table_templates(+Table, -Templates) is det.
%
%   Shapes lists Number-Shape for the shapes that Table uses.

table_templates(table(_, Rows), Templates) :-
    maplist(arg(1), Rows, All),
    sort(All, Numbers),
    findall(Number-Template, ( member(Number, Numbers), recall(template(_, Number, Template)) ), Templates).

%!  table_clauses(+Table, -Clauses, ?Tail) is det.

table_clauses(table(Table, Rows), Clauses, Tail) :-
    table_templates(table(Table, Rows), Templates),
    foldl(shape_clauses(Table), Templates, Clauses, Clauses1),
    findall(Clause, uses_clause(Table, Clause), Clauses1, Clauses2),
    row_facts(Rows, Table, 1, Clauses2, Clauses3),
    findall(Hash-Use, row_use(Table, Rows, Hash, Use), Uses),
    sort(Uses, Sorted),
    group_pairs_by_key(Sorted, Keys),
    foldl(key_fact(Table), Keys, Clauses3, Tail).

% Shapes and occurrences are numbered across tables, so that one argument indexes them.
shape_id(Table, Number, Id) :-
    Id is Table << 24 + Number.

row_facts([], _, _, Tail, Tail).
row_facts([row(Number, _, Keys, Values, _)|Rows], Table, Rule,
          [Fact|Facts], Tail) :-
    shape_id(Table, Number, Template),
    row_key(Keys, Key),
    hashed(Template-Key, Hashed),
    hashed_fact(Hashed, Hash, '$chrg_row'(Hash, Template, Key, Rule, Values), Fact),
    Next is Rule + 1,
    row_facts(Rows, Table, Next, Facts, Tail).

row_key(Keys, Key) :-
    append(Keys, Constants),
    Key =.. [key|Constants].

row_use(Table, Rows, Hash, Use) :-
    member(row(Number, _, Keys, _, _), Rows),
    shape_id(Table, Number, Template),
    recall(occurrences(Template, Occurrences)),
    pairs_keys_values(Pairs, Keys, Occurrences),
    member(Key-(Pattern-Use), Pairs),
    hashed(Pattern-Key, Hash).

% Hashes differ between versions of Prolog, so a program's text works them out as it loads.
hashed(Term, Hashed) :-
    ( recall(as_text) -> Hashed = Term ; term_hash(Term, Hashed) ).

hashed_fact(Hashed, Hash, Fact, Loadable) :-
    (   integer(Hashed)
    ->  Hash = Hashed,
        Loadable = Fact
    ;   Loadable = (:- term_hash(Hashed, Hash), assertz(Fact))
    ).

key_fact(Table, Hashed-Marked, [Fact|Tail], Tail) :-
    hashed_fact(Hashed, Hash, '$chrg_key'(Hash, Table, Uses), Fact),
    partition(integer, Marked, Others, Wrapped),
    (   Wrapped == []
    ->  Uses = Others
    ;   maplist(arg(1), Wrapped, Rightward),
        append(Others, [rightward|Rightward], Uses)
    ).

head_use(Heads, Pattern-Use) :-
    select(head(Constraint, _, Pattern, Occurrence, _, _), Heads, Partners),
    (   boundary(2, Constraint, To),
        member(head(Partner, _, _, _, _, _), Partners),
        boundary(1, Partner, From),
        From == To
    ->  Use = rightward(Occurrence)
    ;   Use = Occurrence
    ).

boundary(Side, Constraint, Boundary) :-
    functor(Constraint, Name, Arity),
    is_symbol(Name, Arity),
    arg(Side, Constraint, Boundary).

shape_clauses(Table, Number-template(Keys, Values, Rule), Clauses, Tail) :-
    shape_id(Table, Number, Template),
    Rule = rule(_, Kept, Removed, Guard, Body, _),
    append(Removed, Kept, Labelled),
    foldl(head(Table, Template), Labelled, Keys, Heads, 1, _),
    findall(Use, head_use(Heads, Use), Occurrences),
    remember(occurrences(Template, Occurrences)),
    conjuncts(Guard, Tests),
    inequalities(Tests, Gaps),
    findall(Clause, join_clause(Table, Template, Heads, Gaps, Keys, Clause),
            Clauses, [Test, Act|Tail]),
    maplist(arg(1), Heads, Constraints),
    length(Removed, Removes),
    term_variables(Body, Variables),
    Bindings =.. [bindings|Variables],
    guard_goal(Guard, Constraints, Locked),
    Test = ('$chrg_guard'(Template, Constraints, Values, Removes, Bindings) :- Locked),
    Act = ('$chrg_body'(Template, Bindings) :- Body).

% As in CHR, a guard cannot bind the variables of the constraints that it tests.
guard_goal(true, _, true) :-
    !.
guard_goal(Guard, Constraints, Goal) :-
    term_variables(Guard, GuardVariables),
    include(occurs_among(Constraints), GuardVariables, Shared),
    Goal = (   ground(Shared)
           ->  Guard
           ;   chr_runtime:'chr lock'(Shared), Guard, chr_runtime:'chr unlock'(Shared)
           ).

occurs_among(Term, Variable) :-
    occurs_in(Variable, Term).

% head(Constraint, Slots, Pattern, Occurrence, Label, Serial)
head(Table, Template, Constraint#Label, Slots,
     head(Constraint, Slots, Pattern, Occurrence, Label, _), Place, Next) :-
    Occurrence is Template << 12 + Place,
    Next is Place + 1,
    variant_sha1(Constraint-Slots, Digest),
    (   recall(head_pattern(Digest, Table, Pattern, _))
    ->  true
    ;   Pattern = Occurrence,
        remember(head_pattern(Digest, Table, Pattern, Constraint-Slots))
    ).

uses_clause(Table, ('$chrg_uses'(Actual, Table, Uses) :- Body)) :-
    recall(head_pattern(_, Table, Pattern, Constraint-Slots)),
    phrase(( match(Constraint, Actual, [], _),
             key_goals(Pattern, Slots, Table, Uses)
           ), Goals),
    conjunction(Goals, Body).

key_goals(Pattern, Slots, Table, Uses) -->
    [ term_hash(Pattern-Slots, Hash), nonvar(Hash), '$chrg_key'(Hash, Table, Uses) ].

join_clause(Table, Template, Heads, Gaps, Keys,
            ('$chrg_join'(Occurrence, entry(Serial, Actual, _, _), Index, Match) :- Body)) :-
    select(head(Constraint, _, _, Occurrence, Label, Serial), Heads, Partners),
    Label \== passive,
    row_key(Keys, Key),
    maplist(arg(6), Heads, Serials),
    phrase(( match(Constraint, Actual, [], Known),
             partners(Partners, Gaps, Known, Table, Index),
             [ term_hash(Template-Key, Hash), nonvar(Hash),
               '$chrg_row'(Hash, Template, Key, Rule, Values),
               Match = match(Rule, Occurrence, Serials, Template, Values)
             ]
           ), Goals),
    conjunction(Goals, Body).

partners([], _, _, _, _) -->
    [].
partners([Head|Heads], Gaps, Known0, Table, Index) -->
    { next_partner([Head|Heads], Gaps, Known0, Next, Rest, Access),
      Next = head(Constraint, Slots, Pattern, Occurrence, _, Serial)
    },
    lookup(Access, Constraint, Index, Serial, Actual),
    match(Constraint, Actual, Known0, Known),
    (   { Access == anywhere, Rest \== [] }
    ->  key_goals(Pattern, Slots, Table, Uses),
        [memberchk(Occurrence, Uses)]
    ;   []
    ),
    partners(Rest, Gaps, Known, Table, Index).

% Rightwards comes first: while tokens are still entering, it fails at once.
next_partner(Heads, _, Known, Head, Rest, Access) :-
    member(Side-Access, [1-starting_at(Boundary), 2-ending_at(Boundary)]),
    select(Head, Heads, Rest),
    arg(1, Head, Constraint),
    boundary(Side, Constraint, Boundary),
    ( integer(Boundary) ; var(Boundary), occurs_in(Boundary, Known) ),
    !.
next_partner(Heads, Gaps, Known, Head, Rest, within(Side, Least, Most)) :-
    member(Limits, [both, lower]),
    select(Head, Heads, Rest),
    arg(1, Head, Constraint),
    member(Side, [1, 2]),
    boundary(Side, Constraint, Boundary),
    bound(Gaps, Known, lower, [+Boundary], Least),
    (   Limits == both
    ->  between(Side, 2, Later),
        boundary(Later, Constraint, Limited),
        bound(Gaps, Known, upper, [+Limited], Most)
    ;   Most = none
    ),
    !.
next_partner([Head|Rest], _, _, Head, Rest, anywhere).

lookup(starting_at(From), _, Index, Serial, Actual) -->
    [chrg_table_runtime:starting_at(From, Index, Serial, Actual)].
lookup(ending_at(To), _, Index, Serial, Actual) -->
    [chrg_table_runtime:ending_at(To, Index, Serial, Actual)].
lookup(within(Side, Least, Most), Constraint, Index, Serial, Actual) -->
    { kind(Constraint, Kind) },
    [chrg_table_runtime:within(Side, Least, Most, Kind, Index, Serial, Actual)].
lookup(anywhere, Constraint, Index, Serial, Actual) -->
    { kind(Constraint, Kind) },
    [chrg_table_runtime:of_kind(Kind, Index, Serial, Actual)].

kind(Constraint, Kind) :-
    functor(Constraint, Name, Arity),
    once(recall(table_constraint(Name, Arity, Kind))).

% Goals that match Actual against Pattern, binding nothing in Actual.
match(Pattern, Actual, Known0, Known) -->
    (   { var(Pattern), \+ occurs_in(Pattern, Known0) }
    ->  { Actual = Pattern, Known = [Pattern|Known0] }
    ;   { \+ compound(Pattern) }
    ->  [Actual == Pattern],
        { Known = Known0 }
    ;   { compound_name_arguments(Pattern, Name, Patterns),
          same_length(Patterns, Actuals),
          compound_name_arguments(Skeleton, Name, Actuals)
        },
        [nonvar(Actual), Actual = Skeleton],
        match_all(Patterns, Actuals, Known0, Known)
    ).

match_all([], [], Known, Known) -->
    [].
match_all([Pattern|Patterns], [Actual|Actuals], Known0, Known) -->
    match(Pattern, Actual, Known0, Known1),
    match_all(Patterns, Actuals, Known1, Known).
