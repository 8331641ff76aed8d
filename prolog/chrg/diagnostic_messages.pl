:- module(chrg_diagnostic_messages,
          [ problem_message/3           % +Problem, +Written, -Message
          ]).
:- encoding(utf8).
:- set_module(base(system)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(state).
:- use_module(declarations).
:- use_module(name_checks, [similar_name/3]).
:- use_module(exception_messages).

/** <module> The message for each error and warning

wording//1 has a clause for each problem term that the translator can note (diagnostics.pl). A
message gives the cause first, and then the remedy. This file is loaded only when there is
something to report.
*/

%!  problem_message(+Problem, +Written, -Message) is det.
%
%   Message is the text for Problem. Written is the source text of the term that has it.

problem_message(unreadable(Error), Written, Message) :-
    !,
    syntax_message(Error, Written, Message).
problem_message(Problem, _, Message) :-
    once(phrase(wording(Problem), Parts)),
    with_output_to(string(Message), maplist(write_part, Parts)).

% A part is text, or code(Term), or plain(Term) to be written without backquotes.
write_part(code(Term)) :-
    !,
    write('`'), write_part(plain(Term)), write('`').
write_part(plain(Term)) :-
    !,
    write_term(Term, [quoted(true), numbervars(true), module(chrg_operators), max_depth(12)]).
write_part(Text) :-
    write(Text).

%!  wording(+Problem)// is nondet.
%
%   The parts of the message for Problem. Only the first solution is used.

wording(not_a_symbol(Part, Term)) -->
    not_a_symbol(Part, Term).
wording(variable_element(Variable)) -->
    [ 'The variable ', code(Variable), ' stands where a symbol should. Write ', code([Variable]),
      ' for any token. A name that starts with a capital needs quotes.' ].
wording(open_list(List)) -->
    [code(List), ' has no fixed length. List each token, and use `...` for a gap.'].
wording(bad_span(Span)) -->
    [ code(Span), ' is not a pair of boundaries. After `:` write a variable or `(From,To)`, ',
      'with variables or whole numbers; work out any arithmetic in the guard.' ].
wording(boundary_clash(Pattern)) -->
    ['The boundaries of ', code(Pattern), ' contradict those of its neighbours. Change one.'].
wording(gap_length(Length)) -->
    (   { is_fused(Length) }
    ->  fused(Length)
    ;   [ code(Length), ' cannot be the length of a gap. Write `...`, `...3` or `1...3`, ',
          'with a comma before the next element.' ]
    ).
wording(empty_range(Least, Most)) -->
    ['No gap has the length ', code(Least...Most), '. Put the smaller limit first.'].
wording(unknown_limit(Range)) -->
    ['Nothing gives a value to the limits of ', code(Range), '. Use numbers, or bind them.'].
wording(unbounded_gap) -->
    [ 'A gap is unbounded: nothing fixes one of its ends. Put a symbol, a terminal or a context ',
      'on each side of it, or match it against `all` with `$$`. Write two gaps in a row as one.' ].
wording(misplaced_optional) -->
    [ '`optional` cannot stand under `$$` or `!`. Write `optional(!P)`, or `(P ; [])`.' ].
wording(bad_spellings(Term)) -->
    [ code(Term), ' is not a list of spellings. Write `one_of([a, b])`, or to give each a value, ',
      '`one_of(Value, [a=1, b=2])`. A spelling that starts with a capital needs quotes.' ].
wording(too_many_copies(Most)) -->
    [ 'This rule stands for over ', Most, ' rules, one for each combination of its choices. ',
      'Give each long list a rule and a symbol of its own.' ].
wording(bad_repetition(Least, Most)) -->
    [ 'Nothing repeats from ', code(Least), ' to ', code(Most), ' times. Give two whole numbers, ',
      'the smaller first, or `inf` for no upper limit.' ].
wording(removed_repetition) -->
    ['`<:>` cannot remove a repetition. Mark it with `!`, or use `::>` and `chrg_longest`.'].
wording(variable_in_repetition(Variable)) -->
    [ code(Variable), ' has another value in each repetition, so it cannot be used outside ',
      '`some`. For all that was matched, write `text(Text, some(...))`. To test each one, give ',
      'it a rule and a symbol of its own.' ].
wording(longest_of_unknown(Name)) -->
    ['`chrg_longest` takes declared symbols, and ', code(Name), ' is none.'].
wording(kept_in_propagation) -->
    ['`!` has no meaning in a `::>` rule, which keeps everything. Drop it, or use `<:>`.'].
wording(all_kept) -->
    ['Every element of the core is marked `!`, so nothing is removed. Use `::>` without `!`.'].
wording(empty_core) -->
    [ 'The core needs a grammar symbol or a terminal that is not optional. ',
      'For constraints alone, write a CHR rule with `==>` or `<=>`.' ].
wording(bad_label(Label)) -->
    [code(Label), ' cannot follow `#`. Write `#passive`, or a variable for a pragma to name.'].
wording(unknown_label(Label)) -->
    ['No head has the label ', code(Label), '. Label one, as in `a#Id`, and name that variable.'].
wording(unknown_pragma(Pragma)) -->
    [code(Pragma), ' is not a pragma. Write `passive(Id)`, or drop it.'].
wording(no_arrow) -->
    ['This has a name or a pragma but no arrow. Put `::>` or `<:>` between head and body.'].
wording(several_tokens(List)) -->
    [ 'The body cannot hold ', code(List), ': the boundaries between its tokens are unknown. ',
      'Give each token its span, as in `[p]:(I,J), [q]:(J,K)`.' ].
wording(unbound_span(Element)) -->
    [ 'Nothing gives a value to the boundaries of ', code(Element), ' in the body. ',
      'Take them from the head, as in `a:R ::> x:R`, or bind them in the guard.' ].
wording(not_a_goal(Term)) -->
    [code(Term), ' is not a Prolog goal. Symbols and terminals go outside braces and guards.'].
wording(not_a_constraint(Term)) -->
    (   { \+ callable(Term) ; Term = '$VAR'(_) }
    ->  [code(Term), ' is not a constraint. Name a declared one.']
    ;   { functor(Term, Name, Arity, _) },
        [code(Term), ' is not a declared constraint. '],
        (   declared_otherwise(Name, Arity)
        ;   { is_predicate(Term) },
            ['A Prolog test belongs in the guard: `Head ::> Test | Body`.']
        ;   constraint_suggestion(Name),
            ['Declare it with `:- chr_constraint ', plain(Name/Arity), '.`']
        )
    ).
wording(unknown_goal(Goal)) -->
    { functor(Goal, Name, Arity, _) },
    [code(Name/Arity), ' is neither a constraint nor a predicate. '],
    (   declared_otherwise(Name, Arity)
    ;   constraint_suggestion(Name),
        ['If not, define it, or declare it `dynamic`.']
    ).
wording(undefined(Name/Arity)) -->
    [code(Name/Arity), ' is not defined, so calling it will be an error. '],
    (   { findall(Name/Other, recall(defined(Name, Other, _)), [First|Others]) }
    ->  ['The number of arguments differs from '],
        alternatives([First|Others]),
        ['. ']
    ;   { findall(Known,
                  ( recall(defined(Known, Arity, _)) ; long_built_in(Known, Arity) ),
                  Names)
        },
        suggestion(Name, Names)
    ),
    ['Define it, or write `:- dynamic ', plain(Name/Arity), '.` if its clauses come later.'].
wording(lone_variable(Name, Meant)) -->
    [ 'The variable `', Name, '` occurs only once. Did you mean `', Meant, '`? If not, write `_',
      Name, '`.' ].
wording(constraint_with_clauses(Indicator)) -->
    [ code(Indicator), ' is a declared constraint or symbol, so it cannot have Prolog clauses. ',
      'Rename one of them, or write a grammar rule with `::>`.' ].
wording(not_a_clause(Term)) -->
    [ code(Term), ' is neither a rule nor a clause. A grammar rule has `::>` or `<:>` between ',
      'head and body.' ].
wording(bad_clause(permission_error(_, _, Culprit))) -->
    { strip_module(Culprit, _, Indicator) },
    ['Prolog does not let ', code(Indicator), ' be redefined. Choose another name.'].
wording(bad_clause(Error)) -->
    { exception_text(error(Error, _), Text) },
    ['Prolog rejects this clause: ', Text].
wording(cyclic) -->
    ['The goal after `where` makes a term that contains itself. Rename a variable.'].
wording(bad_declaration(Term)) -->
    [code(Term), ' cannot be declared. Write `Name/Arity`, as in `noun/0, word/1`.'].
wording(reserved(Indicator)) -->
    [code(Indicator), ' is part of the notation, and cannot be a symbol. Choose another name.'].
wording(built_in(Indicator)) -->
    [code(Indicator), ' is a predicate that Prolog needs. Give the constraint another name.'].
wording(abducible_name(Name)) -->
    ['The abducible ', code(Name), ' ends in `_`, which marks negation. Declare it without.'].
wording(option_name(Name)) -->
    { findall(Known, option_values(Known, _), Names),
      atomic_list_concat(Names, ', ', List)
    },
    [code(Name), ' is not an option. '],
    suggestion(Name, Names),
    ['The options are ', List, '.'].
wording(option_value(Name, Value, Values)) -->
    { atomic_list_concat(Values, ', ', List) },
    ['The option ', Name, ' cannot be ', code(Value), '. Choose from ', List, '.'].
wording(goal_failed(Role, Goal)) -->
    role(Role),
    [' failed: ', code(Goal), '. It must succeed, using only what is defined above it.'].
wording(goal_raised(Role, Exception)) -->
    { exception_text(Exception, Text) },
    role(Role),
    [' raised an error: ', Text],
    (   { Exception = error(existence_error(procedure, _), _) }
    ->  [' Check the spelling, or define it above.']
    ;   []
    ).
wording(in_module(File:Line, Exception)) -->
    { exception_text(Exception, Text) },
    ['The module has an error at ', File, ':', Line, ': ', Text].
wording(missing_file(File, Folder)) -->
    ['The file ', code(File), ' cannot be found or read. Names are relative to ', Folder, '.'].
wording(includes_itself(Path)) -->
    [Path, ' would include itself. Remove this line.'].
wording(unmatched(Directive, Partner)) -->
    ['This `', Directive, '` has no `', Partner, '`. Add one.'].
wording(chr(Reason)) -->
    { sub_string(Reason, _, _, After, "expected type `"),
      sub_string(Reason, _, After, 0, Rest),
      split_string(Rest, "'", "", [Type|_])
    },
    [ 'The CHR compiler rejects this: an argument is not of its declared type `', Type,
      '`. Change the argument or the declaration.' ].
wording(chr(Reason)) -->
    { normalize_space(string(Text), Reason) },
    ['The CHR compiler rejects this: ', Text].
wording(impossible_test(Fault)) -->
    impossible_test(Fault).
wording(custom_message(Message)) -->
    [Message].
wording(more(Count)) -->
    [Count, ' more problems follow, from here on.'].

role(where) --> ['The goal after `where`'].
role(optional) --> ['The goal in `optional`'].
role(directive) --> ['The directive'].
role(expansion) --> ['Expanding this term'].

%!  not_a_symbol(+Part, +Term)// is nondet.
%
%   Term stands where a symbol should, in the `head` or the `body` of a rule. Each clause
%   recognises one thing that the author may have meant, and the first that applies is used.

not_a_symbol(_, Text) -->
    { string(Text), string_chars(Text, Characters) },
    [ code(Text), ' is a string. Write the tokens as ', code(Characters),
      ', or put `:- set_prolog_flag(double_quotes, chars).` above.' ].
not_a_symbol(_, Empty) -->
    { memberchk(Empty, [[], {}]) },
    [code(Empty), ' means nothing here. Remove it; an empty body is `true`.'].
not_a_symbol(_, Term) -->
    { \+ callable(Term) },
    [code(Term), ' is not a symbol. For a token, write ', code([Term]), '.'].
not_a_symbol(head, Term) -->
    { Term = '|'(_, _) },
    ['Alternatives are separated by `;`, as in `(a ; b), c`.'].
not_a_symbol(head, Term) -->
    { functor(Term, Name, _, compound), memberchk(Name, [optional, some, text]),
      \+ recall(symbol(Name, _))
    },
    [ code(Name), ' has the wrong number of arguments. A sequence needs parentheses of its own, ',
      'as in `optional((a, b))`, `some((a, b), 1, 3)` or `text(Text, (a, b))`.' ].
not_a_symbol(_, Term) -->
    { Term = (_ -\ _) ; Term = (_ /- _) },
    ['A context is out of place. Write `Left -\\ Core /- Right`, each once, before the arrow.'].
not_a_symbol(head, (_ \ _)) -->
    ['A grammar rule has no `\\`. Mark the elements to keep with `!`.'].
not_a_symbol(head, Term) -->
    { memberchk(Term, [+(_), -(_), *(_), =+(_), =-(_), =*(_)]) },
    [code(Term), ' is an assumption or an expectation. Move it to the body.'].
not_a_symbol(body, Term) -->
    { memberchk(Term, [all, (...), ...(_), ...(_, _), !(_), _#_, optional(_), optional(_, _)]) },
    [code(Term), ' can only stand in a head. Remove it from the body.'].
not_a_symbol(_, Term) -->
    { is_fused(Term) },
    fused(Term).
not_a_symbol(_, Term) -->
    { atom(Term), full_width_hint(Term, Hint) },
    [code(Term), ' is not a symbol. ', Hint].
not_a_symbol(_, Term) -->
    { functor(Term, Name, Count, _),
      recall(symbol(Name, Count)),
      Arity is Count + 2,
      recall(constraint(Name, Arity, at(_, Line, _, _)))
    },
    [code(Name/Count), ' is not declared until line ', Line, '. Move that above this rule.'].
not_a_symbol(_, Term) -->
    { functor(Term, Name, Count, _),
      findall(Name/Declared, recall(symbol(Name, Declared)), [First|Others]),
      \+ ( is_constraint(Term), \+ is_symbol(Name, Count) )
    },
    [code(Term), ' has the wrong number of attributes: the symbol is declared as '],
    alternatives([First|Others]),
    (   { is_symbol(Name, Count) }
    ->  ['. Leave out the boundaries, or write them as `Symbol:(From,To)`.']
    ;   ['. Change it, or declare ', code(Name/Count), ' too.']
    ).
not_a_symbol(_, Term) -->
    { is_constraint(Term) },
    [code(Term), ' is a plain constraint, so it needs braces: ', code({Term}), '.'].
not_a_symbol(head, Term) -->
    { compound(Term), is_predicate(Term), \+ resembles_symbol(Term) },
    [ code(Term), ' is not a declared symbol. If it is a Prolog test, it belongs in the guard: ',
      '`Head ::> Test | Body`.' ].
not_a_symbol(body, Term) -->
    { is_predicate(Term), \+ resembles_symbol(Term) },
    [code(Term), ' is not a declared symbol. A Prolog goal needs braces: ', code({Term}), '.'].
not_a_symbol(_, Term) -->
    { functor(Term, Name, Count, _),
      findall(Known, recall(symbol(Known, _)), Names)
    },
    [code(Name/Count), ' is not a declared symbol. '],
    suggestion(Name, Names),
    ['Declare a new one with `:- chrg_symbols ', plain(Name/Count), '.`'],
    (   { atom(Term) }
    ->  { token_list(Term, Tokens) },
        [' For text, write ', code(Tokens), '.']
    ;   []
    ).

% The tokens to suggest for Atom. Chinese text is usually parsed character by character.
token_list(Atom, Tokens) :-
    (   atom_codes(Atom, Codes),
        maplist(is_common_ideograph, Codes)
    ->  atom_chars(Atom, Tokens)
    ;   Tokens = [Atom]
    ).

% From CJK Extension A to the end of the unified ideographs, which is enough for a suggestion.
is_common_ideograph(Code) :-
    between(0x3400, 0x9FFF, Code).

resembles_symbol(Term) :-
    functor(Term, Name, Count, _),
    findall(Known, recall(symbol(Known, Count)), Names),
    similar_name(Name, Names, _).

is_predicate(Goal) :-
    scratch_module(Module),
    predicate_property(Module:Goal, visible).

% The built-in and list predicates that may be suggested. There are so many that a short name
% would often be similar to one by chance, so those of up to five characters are left out.
long_built_in(Name, Arity) :-
    member(Module, [system, lists, apply]),
    current_predicate(Module:Name/Arity),
    atom_length(Name, Length),
    Length > 5,
    \+ sub_atom(Name, 0, _, _, $).

% The name of Term has `...` or `$$` run together with other symbol characters.
is_fused(Term) :-
    callable(Term),
    functor(Term, Name, _, _),
    once(( member(Part, ['...', $$]), sub_atom(Name, _, _, _, Part), Name \== Part )).

fused(Term) -->
    [code(Term), ' is read as one name. Put spaces around `...` and `$$`, and write `(...):R`.'].

% The name is declared, but as a symbol or with another arity.
declared_otherwise(Name, Arity) -->
    { recall(symbol(Name, Arity)) },
    [ 'It is a grammar symbol: write it without braces in a rule with `::>` or `<:>`, and ',
      'elsewhere give its two boundaries first.' ].
declared_otherwise(Name, _) -->
    { findall(Name/Arity, recall(constraint(Name, Arity, _)), [First|Others]) },
    ['The number of arguments is wrong: it is declared as '],
    alternatives([First|Others]),
    ['.'].

constraint_suggestion(Name) -->
    { findall(Known, recall(constraint(Known, _, _)), Names) },
    suggestion(Name, Names).

suggestion(Name, Names) -->
    (   { atom(Name), similar_name(Name, Names, Similar) }
    ->  ['Did you mean ', code(Similar), '? ']
    ;   []
    ).

alternatives([Only]) -->
    !,
    [code(Only)].
alternatives([First|Others]) -->
    [code(First), ' and '],
    alternatives(Others).

%!  impossible_test(+Fault)// is det.
%
%   The wording of a warning from library(segment/impossible_tests).

impossible_test(too_long(Value)) -->
    [ 'A terminal such as `[X]` matches one character, so it is never ', code(Value), '. For a ',
      'list of words, write `one_of(X, [...])` in the head.' ].
impossible_test(number) -->
    [ 'The guard tests for a number, but a character, a word or a text is an atom. Put digits in ',
      'quotes, as in \'3\', or match `numeral(Value)` in a grammar for `find`.' ].
impossible_test(string(Value)) -->
    [ 'A character, a word or a text is an atom, and never the string ', code(Value), '. Use ',
      'single quotes.' ].
impossible_test(not_a_list(Value)) -->
    [code(Value), ' is not a list, so nothing is a member of it. Write `[a, b, c]`.'].
