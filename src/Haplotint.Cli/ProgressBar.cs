using Spectre.Console;
using Spectre.Console.Rendering;

namespace Haplotint.Cli;

/// <summary>
/// The bar on standard error. Only a run that outlasts a second makes one, so start-up pays nothing for it.
/// </summary>
internal sealed class ProgressBar
{
    private const int LongestStage = 28, BarWidth = 28;

    private readonly IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
    {
        Out = new AnsiConsoleOutput(Console.Error),
        Ansi = AnsiSupport.Yes,
        Interactive = InteractionSupport.Yes,
        ColorSystem = HasColor ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
        Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
    });

    private ProgressFrame frame = new("", 0, null);

    private static bool HasColor => string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    public static bool SuitsTerminal() =>
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") is not (null or "" or "dumb");

    /// <summary>Draws each frame over the last, and clears the line at the end.</summary>
    public void Show(IEnumerable<ProgressFrame> frames) => console.Progress().AutoRefresh(false).AutoClear(true)
        .Columns(
            new Words(() => frame.Stage.Length > LongestStage ? frame.Stage[..LongestStage] : frame.Stage),
            new ProgressBarColumn
            {
                Width = BarWidth,
                CompletedStyle = new Style(Color.Teal),
                FinishedStyle = new Style(Color.Teal),
                IndeterminateStyle = new Style(Color.Teal, Color.Grey),
            },
            new Words(() => frame.Outlook))
        .Start(context =>
        {
            var task = context.AddTask("run", maxValue: 1);
            foreach (var next in frames)
            {
                frame = next;
                (task.Value, task.IsIndeterminate) = (next.Fraction, next.Fraction <= 0);
                context.Refresh();
            }
        });

    /// <summary>Plain text, where the library's own columns would take a contig's name for markup.</summary>
    private sealed class Words(Func<string> text) : ProgressColumn
    {
        protected override bool NoWrap => true;

        public override IRenderable Render(RenderOptions options, ProgressTask task, TimeSpan deltaTime) =>
            new Text(text());
    }
}
