using System.CommandLine;
using System.Text.Json.Nodes;
using Faint.Host.Parameters;
using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

internal static class ListCommand
{
    public static System.CommandLine.Command Create(Catalogue catalogue, Terminal terminal)
    {
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var command = new System.CommandLine.Command("list", "Lists the plugins, and what each contributes.") { json };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(json))
            {
                JsonArray plugins = [.. catalogue.Plugins.Select(ToJson)];
                terminal.Results.WriteLine(Json.Text(new JsonObject { ["version"] = Product.Version, ["plugins"] = plugins }));
                return;
            }

            foreach (Plugin plugin in catalogue.Plugins)
            {
                terminal.Results.WriteLine(Words.OneLine($"{plugin.Name} {plugin.Version ?? $"did not load: {plugin.Fault}"}"));
                foreach (Contribution item in plugin.Contributions.OrderBy(item => item.Kind))
                    terminal.Results.WriteLine(Words.OneLine($"  {Parameter.Hyphenate(item.Kind.ToString()),-8} {item.Name,-16} {item.Description}"));
            }
        });
        return command;
    }

    private static JsonObject ToJson(Plugin plugin)
    {
        return new JsonObject
        {
            ["name"] = plugin.Name,
            ["version"] = plugin.Version,
            ["folder"] = plugin.Folder,
            ["error"] = plugin.Fault,
            ["filters"] = Items(ContributionKind.Filter),
            ["commands"] = Items(ContributionKind.Command),
            ["formats"] = Items(ContributionKind.Format),
        };

        JsonArray Items(ContributionKind kind) => [.. plugin.Contributions.Where(item => item.Kind == kind)
            .Select(item => new JsonObject { ["name"] = item.Name, ["description"] = item.Description })];
    }
}
