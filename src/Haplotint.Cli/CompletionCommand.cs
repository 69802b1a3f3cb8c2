using System.CommandLine;

namespace Haplotint.Cli;

/// <summary>Prints a script that has the shell ask this command for its options, so that it never goes stale.</summary>
internal sealed class CompletionCommand : Command
{
    // Options are offered only after a dash, so that any other word falls to the shell's own file names.
    private const string Bash = """
        _haplotint() {
            local line=${COMP_LINE:0:COMP_POINT} word=${COMP_WORDS[COMP_CWORD]} choice
            line=${line#*"${COMP_WORDS[0]}" }
            COMPREPLY=()
            while IFS= read -r choice; do
                if [[ $choice == "$word"* && ($choice == [a-z]* || $word == -*) ]]; then
                    COMPREPLY+=("$choice")
                fi
            done < <("${COMP_WORDS[0]}" "[suggest:${#line}]" "$line" 2>/dev/null)
        }
        complete -o default -F _haplotint haplotint
        """;

    private const string Zsh = """
        _haplotint() {
            local line="${words[2,CURRENT-1]} $PREFIX"
            local -a choices=(${(f)"$($words[1] "[suggest:${#line}]" "$line" 2>/dev/null)"})
            [[ $PREFIX == -* ]] || choices=(${(M)choices:#[a-z]*})
            compadd -a choices || _files
        }
        compdef _haplotint haplotint
        """;

    private const string Fish = """
        function __haplotint
            set -l words (commandline -opc)
            set -l word (commandline -ct)
            set -l line (string join ' ' -- $words[2..] "$word")
            $words[1] "[suggest:$(string length -- "$line")]" "$line" 2>/dev/null | string match -er '^[a-z-]'
        end
        complete -c haplotint -a '(__haplotint)'
        """;

    public CompletionCommand()
        : base("completion", "Print a shell's tab completion. For bash: source <(haplotint completion bash)")
    {
        var shell = new Argument<string>("SHELL").AcceptOnlyFromAmong("bash", "zsh", "fish");
        Add(shell);
        SetAction(parsed => Console.WriteLine(parsed.GetValue(shell) switch
        {
            "bash" => Bash,
            "zsh" => Zsh,
            _ => Fish,
        }));
    }
}
