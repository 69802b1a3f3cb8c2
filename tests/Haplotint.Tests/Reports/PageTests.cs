using System.Text.Json;
using System.Xml.Linq;
using PuppeteerSharp;

namespace Haplotint.Tests.Reports;

/// <summary>
/// The reports in a real browser. Every test also fails on a console message, an exception or a request.
/// </summary>
public class PageTests(Browser browser) : IClassFixture<Browser>
{
    [Theory]
    [InlineData("solve", "pile graph sites")]
    [InlineData("neural", "pile graph sites training colorings")]
    [InlineData("phase", "genome contig pile graph lengths")]
    [InlineData("strains", "frequencies differences tree distances misfit evidence pile")]
    public async Task A_page_draws_its_figures_within_a_phone_and_keeps_names_as_text(string name, string figures)
    {
        await using var tab = await browser.Open(name, width: 360);

        Assert.Equal(figures.Split(' '), await tab.Evaluate<string[]>(
            "[...document.querySelectorAll('figure:has(svg path)')].map(figure => figure.id)"));
        Assert.Equal(360, await tab.Evaluate<int>("document.documentElement.scrollWidth"));
        Assert.DoesNotMatch("NaN|Infinity|undefined",
            await tab.Evaluate<string>("document.querySelector('main').innerHTML"));
        Assert.Equal(2, await tab.Evaluate<int>("document.scripts.length"));
    }

    [Theory]
    [InlineData("solve", "fragments blocks mec mec_before_refine violated_conflict violated_consistent")]
    [InlineData("strains", "k reads")]
    public async Task The_numbers_shown_are_those_of_the_summary(string name, string keys)
    {
        await using var tab = await browser.Open(name);
        using var summary = JsonDocument.Parse(File.ReadAllText(browser.Folder[$"{name}/summary.json"]));

        foreach (string key in keys.Split(' '))
            Assert.Equal($"{summary.RootElement.GetProperty(key).GetInt64():N0}", await tab.Text($"#{key}"));
        if (name == "strains")
        {
            double frequency = summary.RootElement.GetProperty("segments")[0].GetProperty("strains")[0].GetProperty(
                "frequency").GetDouble();
            Assert.Equal($"{100 * frequency:F2}%", await tab.Text("#strains td:nth-child(2)"));
        }
    }

    [Fact]
    public async Task The_numbers_of_phase_are_those_of_the_simulation()
    {
        await using var tab = await browser.Open("phase");

        Assert.Equal(("60", "2", "581 bp"),
            (await tab.Text("#phased"), await tab.Text("#phase_sets"), await tab.Text("#n50")));
        // 81 reads of 10 sites each, over 30 sites and 2 haplotypes.
        Assert.Equal("13.5", await tab.Text("#depth"));
        Assert.Contains($"Position on {TwoCopies.Contig}", await tab.Text("#contig svg"));
        Assert.StartsWith("Phase set at 10–590", await tab.Hover("#contig .spans"));
    }

    [Theory]
    [InlineData("solve", "Site 11: 1, but")]
    [InlineData("phase", ":210: ")]
    [InlineData("strains", $"{TwoCopies.Contig}:210, a mismatch")]
    public async Task Hovering_over_the_one_mismatch_names_its_read_and_site(string name, string site)
    {
        await using var tab = await browser.Open(name);

        string[] tip = (await tab.Hover("#pile .mismatches")).Split('\n');

        Assert.Equal(TwoCopies.WrongRead, tip[0]);
        Assert.Contains(site, tip[1]);
    }

    [Fact]
    public async Task Dragging_zooms_in_and_picking_another_block_shows_all_of_it()
    {
        await using var tab = await browser.Open("solve");
        Task<string> Ticks() => tab.Evaluate<string>("""
            [...document.querySelectorAll('#pile text:not([font-size])')]
              .map(text => Number(text.textContent)).filter(Boolean).join(' ')
            """);
        Assert.Equal("5 10 15 20 25 30", await Ticks());

        decimal[] point = await tab.PointIn("#pile .mismatches");
        await tab.Page.Mouse.MoveAsync(point[0] - 100, point[1]);
        await tab.Page.Mouse.DownAsync();
        await tab.Page.Mouse.MoveAsync(point[0] + 100, point[1]);
        await tab.Page.Mouse.UpAsync();
        Assert.Equal("6 8 10 12 14 16", await Ticks());
        Assert.StartsWith(TwoCopies.WrongRead, await tab.Hover("#pile .mismatches"));

        await tab.Page.SelectAsync("#pile select", "Block 2: sites 31–60");
        Assert.Equal("35 40 45 50 55 60", await Ticks());
    }

    [Fact]
    public async Task A_figure_is_dark_on_a_dark_screen_and_saved_on_white()
    {
        await using var tab = await browser.Open("phase");
        await tab.Page.EmulateMediaFeaturesAsync(
            [new() { MediaFeature = MediaFeature.PrefersColorScheme, Value = "dark" }]);
        await tab.Page.WaitForSelectorAsync("#contig rect[fill='#191d23']");

        var saved = XDocument.Parse(await tab.Evaluate<string>("""
            new Promise(resolve => {
              URL.createObjectURL = file => resolve(file.text());
              HTMLAnchorElement.prototype.click = () => {};
              document.querySelector("#contig [title='Save as SVG']").click();
            })
            """));

        Assert.Equal("{http://www.w3.org/2000/svg}svg", saved.Root.Name.ToString());
        Assert.Equal("#ffffff", saved.Root.Elements().First().Attribute("fill").Value);
        Assert.Contains($"Position on {TwoCopies.Contig} (bp)", saved.Root.Elements().Select(element => element.Value));
    }
}
