using System.Text;
using System.Text.Json;

namespace Haplotint.Reports.Pages;

/// <summary>What a page says of the run that made it.</summary>
/// <param name="Command">The command, less what has no bearing on the result.</param>
/// <param name="Warnings">All that the run warned of.</param>
internal sealed record RunNotes(string Command, IReadOnlyList<string> Warnings);

/// <summary>Joins a result's data with the files in Reports/Assets into one HTML file that needs no other.</summary>
internal static class Page
{
    private const int MostWarnings = 30, LongestName = 100;

    private static readonly string[] CommonScripts = ["format", "theme", "svg", "plot", "figure", "page", "pile"];

    /// <summary>Writes a page.</summary>
    /// <param name="stream">Receives it.</param>
    /// <param name="run">The command and its warnings.</param>
    /// <param name="scripts">What this kind of page draws with. The last one draws it.</param>
    /// <param name="writeData">Writes the properties that those scripts read.</param>
    public static void Write(Stream stream, RunNotes run, string[] scripts, Action<Utf8JsonWriter> writeData)
    {
        using var template = new StreamReader(Asset("page.html"));
        // The template's markers stand for the style, the data and the scripts, in this order.
        byte[][] between = [.. template.ReadToEnd().Split("/* insert */").Select(Encoding.UTF8.GetBytes)];
        stream.Write(between[0]);
        Copy("page.css", stream);
        stream.Write(between[1]);
        // The default encoder escapes < and >, so no name can end the script element.
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartObject();
            json.WriteString("version", Product.Version);
            json.WriteString("command", run.Command);
            json.Strings("warnings", run.Warnings.Take(MostWarnings));
            json.WriteNumber("warning_count", run.Warnings.Count);
            writeData(json);
            json.WriteEndObject();
        }
        stream.Write(between[2]);
        foreach (string script in CommonScripts.Concat(scripts))
            Copy($"{script}.js", stream);
        stream.Write(between[3]);
    }

    /// <summary>A name or an allele, cut so that none can swell the page.</summary>
    public static string Shorten(string text, int longest = LongestName) =>
        text.Length <= longest ? text : $"{text[..(char.IsLowSurrogate(text[longest]) ? longest - 1 : longest)]}…";

    private static Stream Asset(string name) => typeof(Page).Assembly.GetManifestResourceStream($"report/{name}")!;

    private static void Copy(string name, Stream stream)
    {
        using var asset = Asset(name);
        asset.CopyTo(stream);
    }
}
