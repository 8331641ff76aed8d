:- module(phrase_search,
          [ grammar_facts/2,            % +Module, -Facts
            find/5,                     % +Module, +Symbols, +Filters, +Sentences, -Found
            trace/5,                    % +Module, +Symbols, +Filters, +Sentence, -Outcome
            last_sentence/1,            % -Text
            spaced/1                    % +Position
          ]).
:- use_module(library(lists)).
:- use_module(library(chrg/runtime), []).

/** <module> Running a grammar over sentences, for `find`

Each sentence's characters and words are posted to an empty store, and the symbols that the grammar
leaves there are collected. The caller is chrg_py/segmenter/phrases/finder.py.

A sentence is a list [Text, Offset, Starts, Ends, Tags, Spaces]. Starts, Ends and Tags are parallel
lists that describe its words, in the order of their ends. Subtracting Offset from a start or an end
gives a position in Text. In place of a tag, 0 stands for the symbol `number` and 1 for `latin`.
Spaces lists the positions for which spaced/1 holds.

A filter says which occurrences of an input symbol are posted: `all`, `none`, or `matchable` for
those that some head can match. While a sentence is posted, the grammar's module and its filters for
token/1, word/2 and word/1 are passed around as Target:

    target(Module, TokenFilter, TaggedWordFilter, PlainWordFilter)
*/

:- set_prolog_flag(optimise, true).

%!  grammar_facts(+Module, -Facts) is det.
%
%   Facts describe the grammar in Module, each as a list [Kind|Arguments]. They are the
%   phrase_fact/1 facts of phrase_expansion.pl, and:
%
%     - symbol(Name, AttributeCount) for each declared symbol;
%     - matchable(Name, AttributeCount) for each input symbol that some head matches;
%     - tag(Tag) for each tag that some head matches;
%     - hidden(Name) for each name in the grammar's hidden_symbols/1.
grammar_facts(Module, Facts) :-
    findall(List, ( grammar_fact(Module, Fact), Fact =.. List ), Found),
    list_to_set(Found, Facts).

grammar_fact(Module, Fact) :-
    Module:phrase_fact(Fact).
grammar_fact(Module, symbol(Name, AttributeCount)) :-
    Module:'$chrg_symbol'(Symbol, _, _, _),
    functor(Symbol, Name, AttributeCount).
grammar_fact(Module, matchable(Name, AttributeCount)) :-
    Module:phrase_matchable(Symbol),
    functor(Symbol, Name, AttributeCount).
grammar_fact(Module, tag(Tag)) :-
    Module:phrase_matchable(word(_, Tag)),
    atom(Tag).
grammar_fact(Module, hidden(Name)) :-
    Module:hidden_symbols(Names),
    ( is_list(Names) -> member(Given, Names) ; Given = Names ),
    ( subsumes_term(_/_, Given) -> Given = Plain/_ ; Plain = Given ),
    format(atom(Name), '~w', [Plain]).

%!  find(+Module, +Symbols, +Filters, +Sentences, -Found) is det.
%
%   Runs the grammar in Module over each sentence. Symbols lists the wanted symbols as
%   [Name, AttributeCount], and Filters lists the three filters. Found has a list for each sentence,
%   of the wanted symbols in its final store as [Start, End, Name|Attributes]. That list is empty if
%   the grammar fails. Backtracking empties the store between sentences.
find(Module, Symbols, [TokenFilter, TaggedFilter, PlainFilter], Sentences, Found) :-
    Target = target(Module, TokenFilter, TaggedFilter, PlainFilter),
    findall(Matches,
            ( member(Sentence, Sentences),
              (   post_sentence(Sentence, Target, Length)
              ->  findall(Match, stored_symbol(Module, Symbols, Length, Match), Matches)
              ;   Matches = []
              )
            ),
            Found).

%!  trace(+Module, +Symbols, +Filters, +Sentence, -Outcome) is det.
%
%   As find/5 for one sentence, with a grammar that was compiled for tracing. Outcome is
%   [Matches, Events] with the events of chrg_py/engine/tracing.pl, or [] if the grammar fails.
trace(Module, Symbols, [TokenFilter, TaggedFilter, PlainFilter], Sentence, Outcome) :-
    chrg_bridge:restart_firings,
    (   post_sentence(Sentence, target(Module, TokenFilter, TaggedFilter, PlainFilter), Length)
    ->  findall(Match, stored_symbol(Module, Symbols, Length, Match), Matches),
        chrg_bridge:described_derivations(Module, Events),
        Outcome = [Matches, Events]
    ;   Outcome = []
    ).

%!  spaced(+Position) is semidet.
%
%   The writer left a space at this position of the current sentence, which the grammar does not
%   see as a token. A full-width comma between two digits counts as having a space after it.
spaced(Position) :-
    nb_current(phrase_spaces, Positions),
    memberchk(Position, Positions).

%!  last_sentence(-Text) is det.
%
%   Text is the sentence that this thread began last, for an error message.
last_sentence(Text) :-
    ( nb_current(phrase_sentence, Text) -> true ; Text = '' ).

post_sentence([Text, Offset, Starts, Ends, Tags, Spaces], Target, Length) :-
    Target = target(Module, TokenFilter, _, _),
    nb_setval(phrase_sentence, Text),
    b_setval(phrase_spaces, Spaces),
    chrg_runtime:note_input(text(Text)),
    atom_length(Text, Length),
    (   TokenFilter == none
    ->  Chars = []
    ;   atom_chars(Text, Chars)
    ),
    post_in_order(Starts, Ends, Tags, Chars, 0, Text, Offset, Target),
    chrg_runtime:end_input(Module, Length).

%!  post_in_order(+Starts, +Ends, +Tags, +Chars, +Position, +Text, +Offset, +Target) is nondet.
%
%   Posts from left to right, each word right after its last character. Chars are the characters
%   still to be posted, of which the first is at Position.
post_in_order([], [], [], Chars, Position, Text, _, Target) :-
    atom_length(Text, Length),
    post_tokens(Chars, Position, Length, Target, _).
post_in_order([Start|Starts], [End|Ends], [Tag|Tags], Chars, Position, Text, Offset, Target) :-
    From is Start - Offset,
    To is End - Offset,
    post_tokens(Chars, Position, To, Target, Rest),
    post_word(Tag, From, To, Text, Target),
    post_in_order(Starts, Ends, Tags, Rest, To, Text, Offset, Target).

%!  post_tokens(+Chars, +From, +Limit, +Target, -Rest) is nondet.
%
%   Posts those of Chars that lie between the positions From and Limit. Rest are the others.
post_tokens([], _, _, _, []).
post_tokens([Char|Chars], From, Limit, Target, Rest) :-
    (   From < Limit
    ->  To is From + 1,
        Target = target(Module, Filter, _, _),
        ( passes(Filter, Module, token(Char)) -> Module:token(From, To, Char) ; true ),
        post_tokens(Chars, To, Limit, Target, Rest)
    ;   Rest = [Char|Chars]
    ).

post_word(Tag, From, To, Text, target(Module, _, TaggedFilter, PlainFilter)) :-
    (   Tag == 0
    ->  Module:number(From, To)
    ;   Tag == 1
    ->  Module:latin(From, To)
    ;   Length is To - From,
        sub_atom(Text, From, Length, _, Word),
        (   passes(TaggedFilter, Module, word(Word, Tag))
        ->  Module:word(From, To, Word, Tag)
        ;   true
        ),
        ( passes(PlainFilter, Module, word(Word)) -> Module:word(From, To, Word) ; true )
    ).

passes(all, _, _).
passes(matchable, Module, Symbol) :-
    Module:phrase_matchable(Symbol).

%!  stored_symbol(+Module, +Symbols, +Length, -Match) is nondet.
%
%   Match is one of Symbols that is in the store. A rule may give a symbol any boundaries, so those
%   that are no span of the sentence are passed over.
stored_symbol(Module, Symbols, Length, [From, To, Name|Attributes]) :-
    member([Name, AttributeCount], Symbols),
    length(Attributes, AttributeCount),
    Constraint =.. [Name, From, To|Attributes],
    chrg_runtime:find_constraint(Module, Constraint),
    integer(From),
    integer(To),
    0 =< From, From =< To, To =< Length.
