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

CHR compiles every rule separately and tries each in turn, which is too slow for a dictionary. A
*table* replaces a run of consecutive rules, and finds those that apply by hashing their
constants. It is table(Number, Rows), with the rows and templates of rule_templates.pl. The rows
of a table may have different templates.

Code is generated once for each template, and a rule costs only facts. As in CHR, an
*occurrence* is one head of a template, at which a new constraint may match, and the constraints
that match its other heads are the *partners*. A *head pattern* is a head with slots for its
constants, such as token(_, _, Slot), which several occurrences may share.

A table becomes these clauses, which table_runtime.pl calls:

  - '$chrg_row'(Hash, TemplateId, Key, RuleNumber, Values) for each rule. Key holds the
    constants of all its heads, and RuleNumber counts the rules of the table from 1.
  - '$chrg_key'(Hash, Table, Uses) for each head pattern with each list of constants that some
    rule has for it. Uses lists the occurrences at which that is so. Those that need a partner
    directly to their right come last, after the atom `rightward`.
  - '$chrg_uses'(Constraint, Table, Uses) for each head pattern. It matches Constraint against
    the pattern, and looks up its constants in '$chrg_key'/3.
  - '$chrg_join'(Occurrence, Entry, Index, Match) for each occurrence that is not passive. It
    finds partners for the constraint in Entry, and then the rows that fit them all.
  - '$chrg_guard'(TemplateId, Constraints, Values, Removes, Bindings) and
    '$chrg_body'(TemplateId, Bindings) for each template, to run a rule. Removes is the number
    of Constraints, from the first on, that the rule removes.
*/

% With fewer rules than this, CHR's own code is the faster.
fewest_rules(10).

% How many consecutive rules without constants a run may contain. The value is arbitrary.
most_rules_without_constants(2).

% Ids are packed into one integer, so that Prolog indexes clauses on a single argument. A
% template's id is its table's number followed by this many bits for its own number. An
% occurrence is its template's id followed by this many bits for the number of the head.
template_bits(24).
head_bits(12).

%!  gather_tables(+Items, -Gathered) is det.
%
%   Gathered is Items (sources.pl) with each long enough run of rows replaced by a table. Every
%   other row is turned back into a rule.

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

% A row can be the first or the last of a run if its heads have constants, or if it was read
% with the option `tables` set to `on`.
starts_run(Row) :-
    (   Row = row(_, _, _, _, on)
    ->  true
    ;   row_has_constants(Row)
    ).

%!  run(+Items0, -Run, -Items) is det.
%
%   Run is the longest run of rows at the front of Items0, and Items the rest. It may contain a
%   few rows without constants, but does not end in one.

run(Items0, Run, Items) :-
    most_rules_without_constants(Most),
    (   between(0, Most, Skipped),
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
%   Templates lists Number-Template for the templates that Table uses.

table_templates(table(_, Rows), Templates) :-
    maplist(arg(1), Rows, All),
    sort(All, Numbers),
    findall(Number-Template,
            ( member(Number, Numbers), recall(template(_, Number, Template)) ),
            Templates).

%!  table_clauses(+Table, -Clauses, ?Tail) is det.
%
%   The difference list Clauses-Tail has the clauses for Table that the module comment lists.

table_clauses(table(Table, Rows), Clauses, Tail) :-
    table_templates(table(Table, Rows), Templates),
    foldl(template_clauses(Table), Templates, Clauses, Clauses1),
    findall(Clause, uses_clause(Table, Clause), Clauses1, Clauses2),
    row_facts(Rows, Table, 1, Clauses2, Clauses3),
    findall(Hash-Use, row_use(Table, Rows, Hash, Use), Uses),
    sort(Uses, Sorted),
    group_pairs_by_key(Sorted, Keys),
    foldl(key_fact(Table), Keys, Clauses3, Tail).

% Tables may share a template, but each has its own clauses for it, and so its own id.
template_id(Table, Number, Id) :-
    template_bits(Bits),
    Id is (Table << Bits) + Number.

% The '$chrg_row' facts for Rows, as a difference list.
row_facts([], _, _, Tail, Tail).
row_facts([row(Number, _, Keys, Values, _)|Rows], Table, RuleNumber,
          [Fact|Facts], Tail) :-
    template_id(Table, Number, TemplateId),
    row_key(Keys, Key),
    hashed(TemplateId-Key, Hashed),
    hashed_fact(Hashed, Hash, '$chrg_row'(Hash, TemplateId, Key, RuleNumber, Values), Fact),
    Next is RuleNumber + 1,
    row_facts(Rows, Table, Next, Facts, Tail).

row_key(Keys, Key) :-
    append(Keys, Constants),
    Key =.. [key|Constants].

% Some row uses the occurrence Use for the head pattern and constants that have this Hash.
row_use(Table, Rows, Hash, Use) :-
    member(row(Number, _, Keys, _, _), Rows),
    template_id(Table, Number, TemplateId),
    recall(occurrences(TemplateId, Occurrences)),
    pairs_keys_values(Pairs, Keys, Occurrences),
    member(Key-(PatternId-Use), Pairs),
    hashed(PatternId-Key, Hash).

%!  hashed(+Term, -Hashed) is det.
%!  hashed_fact(+Hashed, ?Hash, +Fact, -Loadable) is det.
%
%   Hashed is the hash of Term, and Loadable is Fact with that as its Hash. But hashes differ
%   between versions of Prolog. So in the text of a CHR program, Hashed is Term itself, and
%   Loadable is a directive that computes the hash and asserts Fact.

hashed(Term, Hashed) :-
    ( recall(as_text) -> Hashed = Term ; term_hash(Term, Hashed) ).

hashed_fact(Hashed, Hash, Fact, Loadable) :-
    (   integer(Hashed)
    ->  Hash = Hashed,
        Loadable = Fact
    ;   Loadable = (:- term_hash(Hashed, Hash), assertz(Fact))
    ).

% The '$chrg_key' fact for one hash, with the rightward occurrences last.
key_fact(Table, Hashed-Marked, [Fact|Tail], Tail) :-
    hashed_fact(Hashed, Hash, '$chrg_key'(Hash, Table, Uses), Fact),
    partition(integer, Marked, Others, Wrapped),
    (   Wrapped == []
    ->  Uses = Others
    ;   maplist(arg(1), Wrapped, Rightward),
        append(Others, [rightward|Rightward], Uses)
    ).

% Use is the occurrence of one of Heads, wrapped in rightward/1 if another head starts where
% that one ends.
head_use(Heads, PatternId-Use) :-
    select(head(Constraint, _, PatternId, Occurrence, _, _), Heads, Partners),
    (   boundary(2, Constraint, To),
        member(head(Partner, _, _, _, _, _), Partners),
        boundary(1, Partner, From),
        From == To
    ->  Use = rightward(Occurrence)
    ;   Use = Occurrence
    ).

% Boundary is the start (Side 1) or the end (Side 2) of Constraint. Fails if that is no symbol.
boundary(Side, Constraint, Boundary) :-
    functor(Constraint, Name, Arity),
    is_symbol(Name, Arity),
    arg(Side, Constraint, Boundary).

% The '$chrg_join', '$chrg_guard' and '$chrg_body' clauses of one template.
template_clauses(Table, Number-template(Keys, Values, Rule), Clauses, Tail) :-
    template_id(Table, Number, TemplateId),
    Rule = rule(_, Kept, Removed, Guard, Body, _),
    append(Removed, Kept, Labelled),
    foldl(head(Table, TemplateId), Labelled, Keys, Heads, 1, _),
    findall(Use, head_use(Heads, Use), Occurrences),
    remember(occurrences(TemplateId, Occurrences)),
    conjuncts(Guard, Tests),
    inequalities(Tests, Inequalities),
    findall(Clause, join_clause(Table, TemplateId, Heads, Inequalities, Keys, Clause),
            Clauses, [GuardClause, BodyClause|Tail]),
    maplist(arg(1), Heads, Constraints),
    length(Removed, Removes),
    term_variables(Body, Variables),
    Bindings =.. [bindings|Variables],
    guard_goal(Guard, Constraints, Locked),
    GuardClause = ('$chrg_guard'(TemplateId, Constraints, Values, Removes, Bindings) :- Locked),
    BodyClause = ('$chrg_body'(TemplateId, Bindings) :- Body).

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

%!  head(+Table, +TemplateId, +Labelled, +Slots, -Head, +HeadNumber, -Next) is det.
%
%   Head describes one head of a template, as head(Constraint, Slots, PatternId, Occurrence,
%   Label, Serial). Serial is a variable for the serial number of the constraint that it
%   matches. A head pattern takes the id of its first occurrence.

head(Table, TemplateId, Constraint#Label, Slots,
     head(Constraint, Slots, PatternId, Occurrence, Label, _), HeadNumber, Next) :-
    head_bits(Bits),
    Occurrence is (TemplateId << Bits) + HeadNumber,
    Next is HeadNumber + 1,
    variant_sha1(Constraint-Slots, Digest),
    (   recall(head_pattern(Digest, Table, PatternId, _))
    ->  true
    ;   PatternId = Occurrence,
        remember(head_pattern(Digest, Table, PatternId, Constraint-Slots))
    ).

uses_clause(Table, ('$chrg_uses'(Actual, Table, Uses) :- Body)) :-
    recall(head_pattern(_, Table, PatternId, Constraint-Slots)),
    phrase(( match(Constraint, Actual, [], _),
             key_goals(PatternId, Slots, Table, Uses)
           ), Goals),
    conjunction(Goals, Body).

key_goals(PatternId, Slots, Table, Uses) -->
    [ term_hash(PatternId-Slots, Hash), nonvar(Hash), '$chrg_key'(Hash, Table, Uses) ].

join_clause(Table, TemplateId, Heads, Inequalities, Keys,
            ('$chrg_join'(Occurrence, entry(Serial, Actual, _, _), Index, Match) :- Body)) :-
    select(head(Constraint, _, _, Occurrence, Label, Serial), Heads, Partners),
    Label \== passive,
    row_key(Keys, Key),
    maplist(arg(6), Heads, Serials),
    phrase(( match(Constraint, Actual, [], Known),
             partners(Partners, Inequalities, Known, Table, Index),
             [ term_hash(TemplateId-Key, Hash), nonvar(Hash),
               '$chrg_row'(Hash, TemplateId, Key, RuleNumber, Values),
               Match = match(RuleNumber, Occurrence, Serials, TemplateId, Values)
             ]
           ), Goals),
    conjunction(Goals, Body).

%!  partners(+Heads, +Inequalities, +Known, +Table, +Index)// is det.
%
%   The goals that find a constraint for each of Heads, when the variables in Known are bound. A
%   partner that could be anywhere has its constants checked at once, before more are sought.

partners([], _, _, _, _) -->
    [].
partners([Head|Heads], Inequalities, Known0, Table, Index) -->
    { next_partner([Head|Heads], Inequalities, Known0, Next, Rest, Access),
      Next = head(Constraint, Slots, PatternId, Occurrence, _, Serial)
    },
    lookup(Access, Constraint, Index, Serial, Actual),
    match(Constraint, Actual, Known0, Known),
    (   { Access == anywhere, Rest \== [] }
    ->  key_goals(PatternId, Slots, Table, Uses),
        [memberchk(Occurrence, Uses)]
    ;   []
    ),
    partners(Rest, Inequalities, Known, Table, Index).

%!  next_partner(+Heads, +Inequalities, +Known, -Head, -Rest, -Access) is det.
%
%   Choose the head to look for next, and how. In order of preference, Access is starting_at/1
%   or ending_at/1 for a known boundary, within/3 for a range that the guard's Inequalities
%   give, or `anywhere`. Searching to the right comes first because it fails at once while
%   tokens are still entering.

next_partner(Heads, _, Known, Head, Rest, Access) :-
    member(Side-Access, [1-starting_at(Boundary), 2-ending_at(Boundary)]),
    select(Head, Heads, Rest),
    arg(1, Head, Constraint),
    boundary(Side, Constraint, Boundary),
    ( integer(Boundary) ; var(Boundary), occurs_in(Boundary, Known) ),
    !.
next_partner(Heads, Inequalities, Known, Head, Rest, within(Side, Least, Most)) :-
    member(Limits, [both, lower]),
    select(Head, Heads, Rest),
    arg(1, Head, Constraint),
    member(Side, [1, 2]),
    boundary(Side, Constraint, Boundary),
    bound(Inequalities, Known, lower, [+Boundary], Least),
    (   Limits == both
    ->  between(Side, 2, Later),
        boundary(Later, Constraint, Limited),
        bound(Inequalities, Known, upper, [+Limited], Most)
    ;   Most = none
    ),
    !.
next_partner([Head|Rest], _, _, Head, Rest, anywhere).

lookup(starting_at(From), _, Index, Serial, Actual) -->
    [chrg_table_runtime:starting_at(From, Index, Serial, Actual)].
lookup(ending_at(To), _, Index, Serial, Actual) -->
    [chrg_table_runtime:ending_at(To, Index, Serial, Actual)].
lookup(within(Side, Least, Most), Constraint, Index, Serial, Actual) -->
    { constraint_number(Constraint, Number) },
    [chrg_table_runtime:within(Side, Least, Most, Number, Index, Serial, Actual)].
lookup(anywhere, Constraint, Index, Serial, Actual) -->
    { constraint_number(Constraint, Number) },
    [chrg_table_runtime:of_kind(Number, Index, Serial, Actual)].

constraint_number(Constraint, Number) :-
    functor(Constraint, Name, Arity),
    once(recall(table_constraint(Name, Arity, Number))).

%!  match(+Pattern, ?Actual, +Known0, -Known)// is det.
%
%   The goals that match Actual against Pattern without binding anything in Actual. Known0 and
%   Known list the variables of patterns that have values before and after.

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
